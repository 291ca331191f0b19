import warnings

import pytest

from combinat import InputError, InputWarning, avoid

MOTIFS = ("GAATTC", "GGATCC", "TATAAA")
TABLE = "name,sequence\nEcoRI,GAATTC\nBamHI,GGATCC\nboîte,TATAAA\n"
FASTA = ">EcoRI\nGAA\nTTC\n\n>BamHI\nggaucc\n;remark\n>boîte\nTATAAA\n>again\nGAATTC"


@pytest.fixture
def read(tmp_path):
    def patterns(name, content, **options):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return avoid(files=[path], **options).patterns

    return patterns


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.txt", "# motifs à éviter\nGAATTC, GGATCC  # two\n\n 'tataaa'\n"),
        ("a.fasta", FASTA),
        ("a.csv", TABLE),
        ("a.txt", TABLE),
        ("a.csv", TABLE.replace(",", ";") + ";\n"),
        ("a.csv", "sep=;\n" + TABLE.replace(",", ";")),
        ("a.tsv", TABLE.replace(",", "\t")),
        ("a.csv", '"id","Motif","note"\n"1","GAATTC","a, b"\n2,GGATCC,"c\nd"\n10,TATAAA,\n'),
        ("a.csv", "name,sequence\ncat,GAATTC\ntag,GGATCC\nTATA,TATAAA\n"),
        ("a.csv", "EcoRI,GAATTC\nBamHI,GGATCC\nbox,TATAAA\n"),
        ("a.csv", "DNA\nGAATTC\nGGATCC\nTATAAA\n"),
        ("a.csv", "GAATTC,GGATCC,TATAAA\n"),
        ("a.json", '["GAATTC", "GGATCC", "TATAAA"]'),
        ("a.txt", '{"patterns": ["GAATTC", "GGATCC", "TATAAA"]}'),
        ("a.json", '{"EcoRI": "GAATTC", "BamHI": "GGATCC", "box": "TATAAA"}'),
        ("a.json", '[{"id": 1, "seq": "GAATTC"}, {"seq": "GGATCC"}, {"seq": "TATAAA"}]'),
    ],
)
def test_every_form_gives_the_clean_result(read, name, text, encoding, ending):
    with warnings.catch_warnings(action="error"):
        assert read(name, text.replace("\n", ending).encode(encoding)) == MOTIFS


@pytest.mark.parametrize(
    "text", ["Forbidden motifs\n\n" + TABLE, "Export of May,\n" + TABLE.replace("sequence", "oops")]
)
def test_a_title_is_skipped_with_a_warning(read, text):
    with pytest.warns(InputWarning) as caught:
        assert read("a.csv", text) == MOTIFS
    assert any("line 1: read as a title" in str(warning.message) for warning in caught)


def test_an_ambiguous_column_must_be_named(read):
    text = "left,right\nGAATTC,AAAA\nGGATCC,CCCC\nTATAAA,GGGG\n"
    with pytest.raises(InputError, match="`column`"):
        read("a.csv", text)
    assert read("a.csv", text, column="Left") == MOTIFS
    with pytest.warns(InputWarning, match="heading"):
        assert read("a.csv", text, column="1") == MOTIFS


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.txt", "0010\n01x0\n", "line 2: pattern '01x0'"),
        ("a.csv", TABLE + "lost,\n", "line 5: the cell for the pattern is empty"),
        ("a.csv", TABLE + "x,GGCC,AATT\n", "line 5: it has more cells"),
        ("a.csv", TABLE + 'x,"GGCC\ny,AATT\n', "line 5: a quote is never closed"),
        ("a.csv", "one,GAAXTC\ntwo,GGATCC\nthree,TATAAA\n", "line 1: pattern 'GAAXTC'"),
        ("a.csv", "pattern\n1.0101E+11\n", "spreadsheet"),
        ("a.csv", "0010\npattern\n1101\n", "line 1: a pattern stands above the heading"),
        ("a.fasta", ">a\nGAATTC\n>b\n>c\nAAA\n", "line 3: pattern '': it is empty"),
        ("a.json", "[10, 11]", "item 1: a pattern must be a string"),
        ("a.json", '["10",\n', "line 2: not valid JSON"),
        ("a.json", '{"a": "AAA", "a": "CCC"}', "repeats a key"),
        ("a.xlsx", b"PK\x03\x04rest", "save it as CSV"),
        ("a.txt", b"\x89PNG\r\n\x1a\n\x00rest of it", "not a text file"),
    ],
)
def test_a_fault_is_named_with_its_line(read, name, content, message):
    with pytest.raises(InputError, match=message):
        read(name, content)


def test_lost_leading_zeros_draw_a_warning(read):
    with pytest.warns(InputWarning, match="spreadsheet"):
        assert read("a.csv", "pattern\n10\n1101\n") == ("10", "1101")
    with warnings.catch_warnings(action="error"):
        assert read("a.csv", 'pattern\n="0010"\n\'0011\n') == ("0010", "0011")


def test_an_empty_file_is_the_empty_set_with_a_warning(read):
    with pytest.warns(InputWarning, match="no patterns"):
        assert read("a.txt", "# nothing\n") == ()


def test_names_are_not_taken_for_an_empty_column_of_patterns(tmp_path):
    (tmp_path / "t.tsv").write_text("id\tpattern\na\t\nc\t\n")
    with pytest.raises(InputError, match="line 2: the cell for the pattern is empty"):
        avoid(files=[tmp_path / "t.tsv"])
