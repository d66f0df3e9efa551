"""The parsed and aligned sentence pairs in the figures of Huck et al. and of Braune et al."""

import re
from typing import NamedTuple

from mosescompat.formats.corpus import Corpus


class Figure(NamedTuple):
    source: str
    target: str
    links: str


def markup(brackets):
    """`(NP (NN house))` as Moses XML."""
    opened = re.sub(r"\((\S+)", r'<tree label="\1">', brackets)
    return " ".join(opened.replace(")", " </tree>").split())


def words(brackets):
    return " ".join(re.sub(r"\(\S+|\)", "", brackets).split())


def write_figures(folder, *figures):
    paths = [folder / name for name in Figure._fields]
    for path, lines in zip(paths, zip(*figures, strict=True), strict=True):
        path.write_text("".join(markup(line) + "\n" for line in lines))
    return Corpus(*paths)


HUCK_1 = Figure(
    "unfortunately , ... , they also wanted political autonomy .",
    """(TOP (CS-TOP (S-TOP (ADV leider) (XY ...)) (PUNC, ,)
                    (S-TOP (NP-SB (PPER sie)) (VMFIN wollten) (ADV auch)
                           (NP-OA (ART die) (ADJA politische) (NN Autonomie))))
            (PUNC. .))""",
    "0-0 2-1 3-2 4-3 6-4 5-5 7-7 8-8 9-9",
)

BRAUNE_3 = Figure(
    """(S (NP (JJ Official) (NNS forecasts))
          (VP (VBD predicted) (NP (QP (RB just) (CD 3)) (NN %))))""",
    """(S (NP (ADJA Offizielle) (NN Prognosen)) (VAFIN sind)
          (VP (PP (APPR von) (AP (ADV nur) (CARD 3)) (NN %)) (VVPP ausgegangen)))""",
    "0-0 1-1 2-2 3-4 4-5 5-6 2-7",
)

BRAUNE_8 = Figure(
    """(S (TO to) (VP (VB smuggle) (NP (CD 8) (NNS projectiles))
                      (PP (IN into) (NP (DT the) (NN kingdom)))))""",
    """(VP (NP (CARD 8) (NN geschosse)) (PP (APPR in) (ART das) (NN königreich))
           (PTKZU zu) (VVINF schmuggeln))""",
    "2-0 3-1 4-2 5-3 6-4 0-5 1-6",
)

BRAUNE_9 = Figure(
    """(TOP (NP (NN president) (NNP václav) (NNP klaus))
            (VP (VBZ has) (VP (ADV again) (VBN commented) (IN on)
                (NP (NP (DT the) (NN problem)) (PP (IN of) (NP (JJ global) (NN warming)))))))""",
    """(TOP (NP (ART das) (NN problem) (NP (ART der) (ADJA globalen) (NN erwärmung))) (VAFIN hat)
            (NP (NN präsident) (NE václav) (NE klaus)) (ADV wieder) (VVPP kommentiert))""",
    "7-0 8-1 9-2 10-3 11-4 3-5 0-6 1-7 2-8 4-9 5-10 6-10",
)

BRAUNE_12 = Figure(
    "(VP (VBD insisted) (SBAR (IN that) (NP (DT every) (NN decision))))",
    """(S (VVFIN bestand) (PROAV darauf) ($, ,)
          (S (KOUS dass) (NP (PIAT jede) (NN entscheidung))))""",
    "0-0 0-1 1-2 1-3 2-4 3-5",
)

BRAUNE_13 = Figure(
    "(VP (VBZ focuses) (PP (IN on) (NNS efforts)))",
    "(S (VVFIN konzentriert) (PRF sich) (PP (APPR auf) (ART die) (NN bemühungen)))",
    "0-0 0-1 1-2 2-4",
)

BRAUNE_PAIRS = [BRAUNE_3, BRAUNE_8, BRAUNE_9, BRAUNE_12, BRAUNE_13]
