"""The encoding of a text file, even when a single character must tell."""

import pytest

from helpers._files.sheets.encoding import decode

LIST = "part,description,quantity,mtbf_hours,cost,lead_days\r\nA-1,{},2,4000,12.5,30\r\n"
CYRILLIC = [
    "Насос", "ВСУ", "Ось", "ТК", "яр", "27 В", "123А", "Ту-154М", "5 кВт", "№ 5", "5 €", "Ёж", "Фільтр", "Її",
    "Ґанок", "12 р.", "1\xa0250", "«Насос» — 90°", "Hасос топливный", "Pump (насос)", "ШР-20", "Valve Б",
    "ЦІЛІСНІ",
]  # fmt: skip
WESTERN = [
    "Détecteur", "Ölkühler", "Größe", "Válvula", "pressão", "ligações", "pompe à eau", "5 €", "€5", "£5",
    "1\xa0250", "Ø12", "ø 12", "10×20", "90°", "½ inch", "5 µm", "pilot’s seat", "Säätö", "créée", "Œillet",
    "CÂBLE", "m²", "Nº 5", "Été", "¥500",
]  # fmt: skip


@pytest.mark.parametrize(
    ("words", "encoding"), [(w, "cp1251") for w in CYRILLIC] + [(w, "cp1252") for w in WESTERN]
)
def test_a_few_letters_tell_the_windows_code_page(words, encoding):
    assert decode(LIST.format(words).encode(encoding)) == LIST.format(words)


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("words", ["Pump", "Насос топливный " * 200, "Détecteur 5 €"], ids=len)
def test_unicode_with_and_without_its_mark(words, encoding, mark):
    assert decode((mark + LIST.format(words)).encode(encoding)) == LIST.format(words)


@pytest.mark.parametrize("encoding", ["cp866", "koi8_r"])
def test_older_cyrillic_code_pages(encoding):
    text = LIST.format("Насос топливный подкачивающий, Клапан обратный, Датчик давления масла")
    assert decode(text.encode(encoding)) == text


def test_a_true_doubt_shows_both_readings():
    with pytest.raises(ValueError, match=r"Type А seal.*Windows-1251.*Type À seal.*Windows-1252.*UTF-8"):
        decode(LIST.format("Type А seal").encode("cp1251"))


@pytest.mark.parametrize(
    "data",
    [
        LIST.format("Насос топливный").encode() + "Клапан".encode("cp1251"),
        LIST.format("Détecteur de fumée").encode() + "Clé".encode("cp1252"),
        LIST.format("Насос").encode("utf-16")[:-1],
        LIST.format("燃料ポンプ、逆止弁、圧力センサー").encode("shift_jis"),
        LIST.format("燃油泵，单向阀，压力传感器").encode("gbk"),
        LIST.format("Détecteur de fumée, créé").encode().replace(b"de ", b"d\xe9 "),
        LIST.format("窜乖泪惯" * 4).encode("gbk"),
        LIST.format("겉졺씽 영쇠").encode("cp949"),
    ],
    ids=lambda data: f"{len(data)} bytes",
)
def test_text_that_would_be_garbled_is_refused(data):
    with pytest.raises(ValueError, match="CSV UTF-8"):
        decode(data)
