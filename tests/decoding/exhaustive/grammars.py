"""Every way to translate with a grammar. The systems differ only in which rules apply where."""

from dataclasses import replace
from functools import cache
from itertools import pairwise, product
from typing import NamedTuple

from tests.decoding.exhaustive.rules import (
    Derivation,
    Labels,
    Slot,
    Span,
    listed,
    matches,
    unknown_word,
)


class Item(NamedTuple):
    labels: tuple | None
    uses: tuple
    blocks: tuple  # of output


def derive_in_chart(sentence, rules, unknown_labels=(("X", 1.0),), tree=None, max_span=0):
    """Hiero, GHKM, MBOT and SLCFRS. `tree` constrains: it maps spans to labels, lowest first."""
    padded = ("<s>", *sentence, "</s>")
    chains = {(start + 1, end + 1): chain for (start, end), chain in (tree or {}).items()}

    def has_labels(blocks, labels):
        pairs = zip(blocks, labels, strict=True)
        return tree is None or all(label in ("X", *chains.get(span, ())) for span, label in pairs)

    def applies(use):
        rule = use.rule
        size = sum(end - start for start, end in use.blocks)
        return (
            not _is_unary(rule)
            and (rule.table == "Glue" or not max_span or size <= max_span)
            and has_labels(use.blocks, rule.labels.source)
            and all(
                has_labels(use.spans_of(c), need.source) for c, need in enumerate(rule.children)
            )
        )

    @cache
    def items(blocks):
        uses = [use for rule in rules for use in matches(rule, padded, blocks) if applies(use)]
        start, end = blocks[0]
        is_word = len(blocks) == 1 and 0 < start == end - 1 < len(padded) - 1
        if is_word and all(len(use.rule.target) > 1 for use in uses):
            for label, probability in unknown_labels:
                uses += matches(unknown_word(padded[start], label, probability), padded, blocks)
        found = listed(item for use in uses for item in _combine(use, items))

        chain = chains.get(blocks[0], ()) if len(blocks) == 1 else ()
        for step, label in enumerate(chain):
            so_far = found.copy()
            for rule in filter(_is_unary, rules):
                if rule.labels.source == (label,) and rule.children[0].source[0] in chain[:step]:
                    (use,) = matches(rule, padded, blocks)
                    found += _combine(use, lambda _, lower=so_far: lower)
        return listed(found)

    return _finish(items((Span(0, len(padded)),)))


def derive_with_gnf(sentence, rules, max_span=0):
    """The rules of Siahbani and Sarkar (2014), with their four glue rules. Labels do not count."""
    rules = [_unlabelled(rule) for rule in rules if _is_gnf(rule)]
    known = {rule.source for rule in rules}
    rules += [unknown_word(word) for word in {*sentence} if ((word,),) not in known]
    rules += [glued for rule in rules if not rule.children for glued in _glue(rule)]

    def applies(use):
        """Only a final non-terminal may reach past the limit."""
        last = use.places[-2 if isinstance(use.rule.source_symbols[-1], Slot) else -1]
        return not max_span or last.end - use.span.start <= max_span

    @cache
    def items(blocks):
        uses = [use for rule in rules for use in matches(rule, sentence, blocks) if applies(use)]
        return listed(item for use in uses for item in _combine(use, items))

    return _finish(items((Span(0, len(sentence)),)))


def _combine(use, items):
    """The rule over each choice of children that fit its slots."""
    rule, choices = use.rule, []
    for child, need in enumerate(rule.children):
        spans = use.spans_of(child)
        has_gaps = all(left.end < right.start for left, right in pairwise(spans))
        candidates = items(spans) if has_gaps else []
        choices.append([item for item in candidates if not need or item.labels == need.target])
    for children in product(*choices):
        blocks, at = [], 0
        for symbols in rule.target:
            blocks.append(())
            for symbol in symbols:
                is_slot = isinstance(symbol, Slot)
                blocks[-1] += (
                    children[symbol.child].blocks[symbol.block] if is_slot else ((use, at),)
                )
                at += 1
        uses = sum((child.uses for child in children), (use,))
        yield Item(rule.labels and rule.labels.target, uses, tuple(blocks))


def _finish(items):
    return [Derivation(item.uses, *item.blocks) for item in items if len(item.blocks) == 1]


def _is_unary(rule):
    return rule.source == ((Slot(0, 0),),)


def _is_gnf(rule):
    slots = [isinstance(symbol, Slot) for symbol in rule.target_symbols]
    return (
        len(rule.source) == len(rule.target) == 1
        and len(rule.source_symbols) > len(rule.children)
        and slots == sorted(slots)
        and False in slots
    )


def _unlabelled(rule):
    return replace(rule, labels=None, children=(None,) * len(rule.children))


def _glue(rule):
    one, two = Slot(0, 0), Slot(1, 0)
    for before, after, order in [
        ((), (one,), (one,)),
        ((one,), (), (one,)),
        ((one,), (two,), (one, two)),
        ((one,), (two,), (two, one)),
    ]:
        yield replace(
            rule,
            source=(before + rule.source[0] + after,),
            target=(rule.target[0] + order,),
            links=tuple((i + len(before), j) for i, j in rule.links),
            children=(None,) * len(order),
            is_glue=True,
        )


def glue_grammar(labels):
    """Moses's: one sentence-long item grows from <s> by an item of any of these labels."""
    from_x = Labels(("X",), ("S",))
    rule = replace(unknown_word("<s>", "S", 1.0), table="Glue")
    left, right = Slot(0, 0), Slot(1, 0)

    def over(symbols, children, links=(), probability=1.0):
        sides = {"source": (symbols,), "target": (symbols,)}
        return replace(rule, **sides, links=links, children=children, probabilities=(probability,))

    return [
        rule,
        over((left, "</s>"), (from_x,), ((1, 1),)),
        *(over((left, right), (from_x, Labels(("X",), (x,))), (), 2.718) for x in labels),
    ]
