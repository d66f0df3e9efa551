"""Small random models whose rules are cut from the sentence to translate, so that they apply."""

from dataclasses import dataclass, replace
from itertools import chain, combinations, groupby, pairwise

from tests.decoding.exhaustive.rules import Labels, Rule, Slot, Span
from tests.lm.conftest import PlainModel

SCORES = 2  # of each rule


@dataclass(frozen=True)
class Shape:
    """The most that a rule may have."""

    source_blocks: int = 1
    target_blocks: int = 1
    children: int = 2
    labels: str = "X"
    words_first: float = 0.0  # the share of rules whose target is in Greibach normal form


def random_sentence(random, shortest, longest):
    return tuple(random.choices("abcde", k=random.randint(shortest, longest)))


def random_phrases(random, sentence, count, shape):
    """Most words get a phrase of their own; the others are unknown."""
    chosen = [[at] for at in range(len(sentence)) if random.random() < 0.8]
    while len(chosen) < count:
        size = random.randint(1, min(3, len(sentence)))
        positions = sorted(random.sample(range(len(sentence)), size))
        if len(_runs(positions)) <= shape.source_blocks:
            chosen.append(positions)
    return _distinct(
        _rule(random, tuple(sentence[start:end] for start, end in _runs(positions)), (), shape)
        for positions in chosen
    )


def random_grammar(random, sentence, derivations, shape, tree=None):
    """The rules of some random derivations. Source labels mostly agree with `tree`."""
    rules = []

    def source_labels(spans):
        options = (tree or {}).get(spans[0], ()) if len(spans) == 1 else ()
        return (random.choice([*options * 4, "X", *("A" if options else "")]),) * len(spans)

    def labelled(source, children, own):
        rule = _rule(random, source, children, shape)
        target_labels = tuple(random.choices(shape.labels, k=len(rule.target)))
        rules.append(replace(rule, labels=Labels(own, target_labels)))
        return rules[-1].labels

    def derive(spans):
        parts = _random_children(random, spans, shape)
        source = tuple(_source_block(sentence, span, parts) for span in spans)
        labels = labelled(source, tuple(map(derive, parts)), source_labels(spans))
        if tree and len(spans) == 1 and spans[0] in tree and random.random() < 0.5:
            labels = labelled(((Slot(0, 0),),), (labels,), source_labels(spans))
        return labels

    for _ in range(derivations):
        derive((Span(0, len(sentence)),))
    return _distinct(rules)


def random_tree(random, start, end):
    """From spans to their chains of labels, lowest first."""
    tree = {Span(start, end): tuple(random.sample("ABC", random.choice([1, 1, 2, 3])))}
    if end - start > 1:
        cuts = random.sample(range(start + 1, end), min(end - start - 1, random.randint(1, 2)))
        for span in pairwise([start, *sorted(cuts), end]):
            tree |= random_tree(random, *span)
    return tree


def tree_markup(sentence, tree):
    pieces = [[word] for word in sentence]
    for start, end in sorted(tree, key=lambda span: span.end - span.start):
        for label in tree[start, end]:
            pieces[start].insert(0, f'<tree label="{label}">')
            pieces[end - 1].append("</tree>")
    return " ".join(chain(*pieces))


def random_ngrams(random, sentences, order):
    """A back-off model of the n-grams of these sentences. Its numbers are exact as floats."""
    seen = {
        words[start : start + n]: None
        for words in (("<s>", *sentence, "</s>") for sentence in sentences)
        for n in range(1, order + 1)
        for start in range(len(words) - n + 1)
    }
    ngrams = {}
    for words in [("<unk>",), *seen]:
        backs_off = len(words) < order and words[-1] != "</s>" and random.random() < 0.5
        ngrams[words] = -random.randrange(1, 48) / 16, -random.randrange(9) / 8 * backs_off
    return PlainModel(order, ngrams)


def random_probabilities(random, count):
    return tuple(random.randint(1, 99) / 100 for _ in range(count))


def _runs(positions):
    groups = groupby(enumerate(positions), key=lambda pair: pair[1] - pair[0])
    return tuple(Span(run[0][1], run[-1][1] + 1) for run in (list(group) for _, group in groups))


def _random_children(random, spans, shape):
    """Disjoint parts of `spans`, none the whole, in source order. Each is a tuple of spans."""
    whole = [at for span in spans for at in range(*span)]
    free, children = set(whole), []
    for _ in range(shape.children if random.random() < 0.85 else 0):
        candidates = [
            part
            for size in range(1, len(whole))
            for part in combinations(sorted(free), size)
            if len(_runs(part)) <= shape.source_blocks
        ]
        if candidates:
            part = random.choice(candidates)
            free -= set(part)
            children.append(_runs(part))
    return sorted(children)


def _source_block(sentence, span, children):
    slots = {s: Slot(c, b) for c, spans in enumerate(children) for b, s in enumerate(spans)}
    symbols = (
        next((slot for (start, end), slot in slots.items() if start <= at < end), at)
        for at in range(*span)
    )
    return tuple(s if isinstance(s, Slot) else sentence[s] for s in dict.fromkeys(symbols))


def _rule(random, source, children, shape):
    """A random target side, links and scores for a source side."""
    words_first = random.random() < shape.words_first
    slots = [Slot(c, b) for c, labels in enumerate(children) for b in range(len(labels.target))]
    fewest = 0 if slots and not words_first else 1
    target = [
        *random.choices("pqrst", k=random.randint(fewest, max(2, shape.target_blocks))),
        *slots,
    ]
    random.shuffle(target)
    if words_first:
        target.sort(key=lambda symbol: isinstance(symbol, Slot))
    links = tuple(
        (i, j)
        for i, word in enumerate(chain(*source))
        for j, other in enumerate(target)
        if isinstance(word, str) and isinstance(other, str) and random.random() < 0.5
    )
    blocks = min(len(target), random.choice([1, random.randint(1, shape.target_blocks)]))
    cuts = [0, *sorted(random.sample(range(1, len(target)), blocks - 1)), len(target)]
    return Rule(
        source,
        tuple(tuple(target[start:end]) for start, end in pairwise(cuts)),
        links,
        children=children,
        table="Table",
        probabilities=random_probabilities(random, SCORES),
    )


def _distinct(rules):
    return list({tuple(rule.sides()): rule for rule in rules}.values())
