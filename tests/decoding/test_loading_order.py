CONFIGURATION = """
[input-factors]
0
[mapping]
0 T 0
[feature]
KENLM name=LM factor=0 order=2 path=model.arpa
PhraseDictionaryMemory name=Table num-features=1 input-factor=0 output-factor=0 path=table
[weight]
LM= 1
Table= 1
"""


def test_a_fault_in_a_table_does_not_wait_for_the_language_model(tool, tmp_path):
    (tmp_path / "moses.ini").write_text(CONFIGURATION)
    (tmp_path / "model.arpa").write_text("no model\n")
    (tmp_path / "table").write_text("a ||| b ||| 0.5\nc ||| d ||| x\n")
    done = tool("moses", "-f", "moses.ini", fails=True)
    assert done.stderr == "moses: error: table:2: 'x' is not a number\n"
