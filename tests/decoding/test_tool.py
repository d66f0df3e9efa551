"""`moses` as a program: pipes, threads, output files and failures."""

import subprocess

import pytest


@pytest.mark.parametrize("threads", ["1", "3"])
def test_each_line_is_answered_before_the_next_is_written(model, tool_environment, ini, threads):
    command = ["timeout", "120", "moses", "-f", f"model/{ini}", "-threads", threads]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, env=tool_environment, text=True, bufsize=1, **pipes) as decoder:
        for line, answer in [("das haus", "the house"), ("", ""), ("klein", "small")]:
            decoder.stdin.write(f"{line}\n")
            assert decoder.stdout.readline().rstrip(" \n") == answer
    assert decoder.returncode == 0


def test_threads_change_no_output(moses, tmp_path, ini):
    lines = [f"{n} {'das haus ist klein ' * (6 if n % 10 == 0 else n % 2)}\n" for n in range(60)]

    def outputs(threads):
        files = ["-n-best-list", "nbest", "3", "-alignment-output-file", "align", "-T", "trace"]
        out = moses("-threads", threads, *files, ini=ini, stdin="".join(lines)).stdout
        return [out, *((tmp_path / name).read_text() for name in ("nbest", "align", "trace"))]

    alone = outputs("1")
    assert all(str(n) in line.split() for n, line in enumerate(alone[0].splitlines()))
    assert outputs("4") == alone


def test_a_sentence_without_a_translation_keeps_its_line(moses, tmp_path, ini):
    (tmp_path / "references").write_text("home\na palace\nthe boot\n")
    forced = ["-feature-add", "ConstrainedDecoding path=references", "-n-best-list", "nbest", "1"]
    done = moses(*forced, ini=ini, stdin="haus\nhaus\ndas boot\n")
    assert [line.strip() for line in done.stdout.splitlines()] == ["home", "", "the boot"]
    assert "sentence 1 has no translation" in done.stderr
    assert [line[0] for line in (tmp_path / "nbest").read_text().splitlines()] == ["0", "2"]


def test_bad_input_names_its_line_and_leaves_no_output_file(moses, tmp_path):
    (tmp_path / "input").write_text("haus\n<a> haus\n")
    done = moses("-xml-input", "exclusive", "-i", "input", "-n-best-list", "nbest", "1", fails=True)
    assert "input:2: the markup is unbalanced" in done.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["input", "model"]


def test_an_unknown_switch_is_named(moses):
    assert "-stak is not an option" in moses("-stak", "5", fails=True).stderr


def test_untidy_files_translate_as_clean_ones(moses, model):
    lines = (model / "input").read_text()
    clean = moses("-n-best-list", "-", "3", stdin=lines).stdout

    def untidy(text):
        return "\ufeff" + text.rstrip("\n").replace(" ", " \t").replace("\n", " \r\n")

    for name in ("moses.ini", "phrase-table"):
        (model / name).write_text(untidy((model / name).read_text()))
    assert moses("-n-best-list", "-", "3", stdin=untidy(lines)).stdout == clean


def test_numbers_can_start_later(moses):
    listed = moses("-start-translation-id", "40", "-n-best-list", "-", "1", stdin="haus\nja\n")
    assert [line.split()[0] for line in listed.stdout.splitlines()] == ["40", "41"]


def test_the_chart_marks_unknown_words_and_prints_alignments(moses, tmp_path):
    options = ["-mark-unknown", "-print-alignment-info", "-output-unknowns", "unknowns", "-mbr"]
    done = moses(*options, ini="chart.ini", stdin="das boot\n")
    assert done.stdout == "the UNKboot ||| 0-0 1-1 2-2 3-3 \n"
    assert (tmp_path / "unknowns").read_text() == "boot \n"


def test_only_unknown_words_of_the_translation_are_listed(moses, model, tmp_path):
    with open(model / "phrase-table", "a") as table:
        table.write("das boot ||| the boat ||| 0.5 0.5 ||| 0-0 1-1\n")
    moses("-output-unknowns", "unknowns", stdin="das boot\nboot\n")
    assert (tmp_path / "unknowns").read_text() == "\nboot \n"


def test_show_weights_loads_no_model(moses, model):
    (model / "lm.arpa").write_text("not a model\n")
    assert "LM0= 0.500000\n" in moses("-show-weights").stdout
