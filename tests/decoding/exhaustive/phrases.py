"""Every way to translate with phrases, which may have gaps (Galley and Manning 2010)."""

from itertools import accumulate, chain

from tests.decoding.exhaustive.rules import Derivation, Span, listed, matches, unknown_word


def derive_with_phrases(sentence, rules, distortion_limit=-1, drops_unknown=False, most_pending=4):
    known = {rule.source for rule in rules}
    unknown = [unknown_word(w, dropped=drops_unknown) for w in {*sentence} if ((w,),) not in known]
    options = [
        use
        for rule in (*rules, *unknown)
        for blocks in _placements(list(map(len, rule.source)), 0, len(sentence))
        for use in matches(rule, sentence, blocks)
    ]

    def go_on(free, uses, output, pending):
        """`pending` holds the target blocks that each unfinished phrase still owes."""
        if not free and not pending:
            yield Derivation(uses, output)
        for use, (block, *later) in pending.items():
            if output[-1][0] is not use:  # a gap is never empty
                rest = {**pending, use: later}
                yield from go_on(free, uses, output + block, _unfinished(rest))
        for use in options:
            covered = {place.start for place in use.places}
            last_end = uses[-1].blocks_in_target_order[-1].end if uses else 0
            if covered <= free and _within(distortion_limit, use, min(free), last_end):
                block, *later = _target_blocks(use)
                rest = _unfinished({**pending, use: later})
                if sum(map(len, rest.values())) <= most_pending:
                    yield from go_on(free - covered, (*uses, use), output + block, rest)

    return listed(go_on(frozenset(range(len(sentence))), (), (), {}))


def _placements(lengths, start, end):
    """Spans of these lengths, in order, with a word or more between each two."""
    if not lengths:
        return [()]
    return [
        (Span(at, at + lengths[0]), *rest)
        for at in range(start, end - lengths[0] + 1)
        for rest in _placements(lengths[1:], at + lengths[0] + 1, end)
    ]


def _within(limit, use, first_free, last_end):
    """The limit bounds the jump to a phrase, and the jump back that the phrase makes necessary."""
    start, end = use.blocks[0]
    if limit < 0 or start == first_free:
        return True
    can_come = abs(start - last_end) <= limit or last_end > first_free + limit
    return can_come and end - first_free <= limit


def _target_blocks(use):
    ends = list(accumulate(map(len, use.rule.target)))
    spans = zip(chain([0], ends), ends, strict=False)
    return [tuple((use, at) for at in range(*span)) for span in spans]


def _unfinished(pending):
    return {use: blocks for use, blocks in pending.items() if blocks}
