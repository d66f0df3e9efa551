"""The operation sequence model, after Algorithm 1 of Durrani et al. (2011)."""

from tests.decoding.exhaustive.features import Feature, log10_after_start


def operation_sequence_model(path, model):
    def values(derivation):
        story = Story(derivation)
        return [log10_after_start(model, story.operations), *story.counts.values()]

    return Feature("OpSequenceModel0", f"OpSequenceModel path={path}", 5, values)


class Story:
    def __init__(self, derivation):
        self.operations = []
        self.counts = dict.fromkeys(["width", "gaps", "open gaps", "deletions"], 0)
        self._covered, self._gaps, self._position = set(), set(), 0
        for use in derivation.uses:
            self._translate(use.rule, use.span.start)

    def _translate(self, rule, offset):
        source, target = rule.source_symbols, rule.target_symbols

        def unlinked_from(i):
            while i < len(source) and all(i != linked for linked, _ in rule.links):
                self._cover(offset + i, f"_INS_{source[i]}")
                self.counts["deletions"] += 1
                i += 1

        unlinked_from(0)
        for j, word in enumerate(target):
            sources, targets = _cept(rule.links, j)
            if not sources:
                self.operations.append(f"_DEL_{word}")
            elif j == targets[0]:
                words = "^_^".join(target[at] for at in targets)
                name = f"_TRANS_{words}_TO_" + "^_^".join(source[at] for at in sources)
                for i in sources:
                    self._cover(offset + i, name if rule.table else "_TRANS_SLF_")
                    unlinked_from(i + 1)
                    name = "_CONT_CEPT_"

    def _cover(self, goal, operation):
        frontier = max(self._covered, default=-1) + 1
        moves = []
        while self._position != goal:
            here = self._position
            if here not in self._covered and (here < frontier or here < goal):
                moves.append("_INS_GAP_")
                self._gaps.add(here)
            if here < goal and (here == frontier or any("BCK" in move for move in moves)):
                self._position = goal
            elif here < goal:
                moves.append("_JMP_FWD_")
                self._position = frontier
            else:
                self._position = max(gap for gap in self._gaps if gap <= goal)
                moves.append(f"_JMP_BCK_{sum(gap >= self._position for gap in self._gaps)}")
                self._gaps.remove(self._position)
        self.operations += [*moves, operation]
        if operation != "_CONT_CEPT_":
            self.counts["width"] += goal - min(set(range(goal + 1)) - self._covered)
        self.counts["gaps"] += "_INS_GAP_" in moves
        self.counts["open gaps"] += len(self._gaps)
        self._covered.add(goal)
        self._position = goal + 1


def _cept(links, target):
    """The source and target positions that links connect with this one."""
    sources, targets = set(), {target}
    for _ in links:
        sources |= {i for i, j in links if j in targets}
        targets |= {j for i, j in links if i in sources}
    return sorted(sources), sorted(targets)
