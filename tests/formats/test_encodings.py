import pytest

from noisygate import FormatError
from noisygate.formats.choices import ChoiceNeededError
from noisygate.formats.encodings import decode


@pytest.mark.parametrize(
    "text",
    ["età", "Größe,Übung", "élève à l’école", "3 × 4 ÷ 2", "subtração", "Større åbning", "x² in €", "niño"],
)
def test_western_text_is_read_with_a_note(text):
    decoded, notes = decode(f"name,{text}\n".encode("cp1252"))
    assert decoded == f"name,{text}\n"
    assert "Western European" in notes[0]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("дроби", "cp1251"),
        ("κλάσματα", "cp1253"),
        ("ułamki", "cp1250"),
        ("Dvořák", "cp1250"),
        ("sčítání", "cp1250"),
        ("ç\u0131karma", "cp1254"),
        ("分数", "gbk"),
        ("分数", "cp932"),
        ("분수", "cp949"),
        ("든썹붜", "cp949"),
        ("età", "mac_roman"),
        ("Übung", "mac_roman"),
        ("Übung", "cp850"),
    ],
)
def test_other_code_pages_are_offered_with_a_preview(text, encoding):
    data = f"name,{text}\n".encode(encoding)
    with pytest.raises(ChoiceNeededError) as raised:
        decode(data)
    assert raised.value.option == "encoding"
    assert text in raised.value.choices[encoding]
    assert decode(data, encoding)[0] == f"name,{text}\n"


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        ("età\n分数".encode()[:-1], None, "line 2 is not valid UTF-8"),
        ("età\né\n".encode() + "età\n".encode("cp1252"), None, "line 3 .* mix encodings"),
        ("a\nb".encode("utf-16")[:-1], None, "line 2 is not valid UTF-16"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", None, "not a text file"),
        (b"et\xe0", "klingon", "cannot be used"),
        (b"et\xe0", "hex", "cannot be used"),
    ],
)
def test_damaged_text_is_refused(data, encoding, message):
    with pytest.raises(FormatError, match=message):
        decode(data, encoding)
