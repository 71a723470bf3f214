"""Text that is not Unicode: which code page it is in, and whether that can be told.

Nearly any bytes decode in Shift_JIS, EUC-JP or Windows-1252, so a reading also has to look like
Japanese or like Western text. Korean, Chinese and Cyrillic are known only to be ruled out.
"""

import re
from collections.abc import Callable
from itertools import islice

from quayquake._base.errors import InputError
from quayquake._base.reading import how_to_give

_RUNS, _RUN_LENGTH = 200, 4096

# EUC-JP, GBK and the Korean code page share their bytes, so only the characters tell them apart.
_KANJI = frozenset(
    "時刻間秒加速度変位層厚値単体積重量深標高土質砂粘礫岩盤基地震波形港湾岸壁護桟橋埠頭防堤矢板式控杭"
    "水平鉛直上下東西南北成分方向観測点記録番号名称施設備考合計均最大小中央前後背面表裏込捨石埋立置換"
    "密湿潤飽和含比率細粒有塑性指数液状化強応力圧縮軸一二三四五六七八九十第期年月日周振動減衰定剛断弾"
    "係増幅特倍内部摩擦角着抵抗残留天端底海陸側潮載荷限界許容沈照査計算解析結果入出条件試験調柱図区工"
    "事例構造物種類自然初外新旧本町市県島山川田野原浜浦津崎沖洋神戸阪京横須賀千葉古屋釧路八仙台塩釜宮"
    "城青森秋酒潟清室蘭苫牧函館樽鹿児博多州門司広松知徳歌境舞鶴敦金沢富伏木那覇長佐世保熊福岡兵庫船渡"
    "久慈相馬常茨品御衣河堺泉姫呉宇関別府志布根十勝網走稚石狩能登輪尾摩耶六甲国太正補距離電気所場線道"
    "通用不無作用生発対象主副全部左右短低軟硬改良盛材料番目回次元率法規準型号機器感"
    "担当課係局所資報告書業務令平付属全般概要"
)
_HANGUL = frozenset(
    "이다는의에을를가하고지기로한서사리자도시대수인부산항안벽울천포여광양목군제주동해평택마창원진남북"
    "중력식케슨번호선석두방파간속변위층께단량깊표토모래점암반형측정성분향명칭설비합계최신구국일전상소"
    "장공화경관연개보조유무우오아어나내라미바물문발법본생세스실업영용재적차체치터트학행현회교강감름높"
    "폭면매립압축험결과입출역삼척초청통거완당령묵옥접컨테너요각값밀초년월"
)
_HANZI = frozenset(
    "的一是在不了有和人这中大为上个国我以要他时来用们生到作地于出就分对成会可主发年动同工也能下过子说"
    "产种面而方后多定行学法所民得经十三之进着等部度家电力里如水化高自二理起小物现实加量都两体制机当使"
    "点从业本去把性好应开它合还因由其些然前外天四日那义事平形相全表间样与关各重新线内数正心明看原又利"
    "比或但质气第向道命此变条只没结解问意建月公无系很情者最立代想已通并提直题程展五果料象员位入常文总"
    "次品式活设及管特件长求老头基资边流路级少图山统接知较将组见计别手角期根论运指几九区强放决西被干做"
    "必先回则任取据处南北东港码岸墙海湾泊号津青岛连宁波深圳广州厦门速层厚土砂黏粘震名称备注单沉箱板桩"
    "宽顶底填测站记录烟台秦皇营口唐云温福湛江珠苏沙洋浦防堤集装"
)
_RIVALS = (("cp949", _HANGUL), ("gbk", _HANZI))
_SIGNS = "\xa0\xad°²³¹µ±×÷·€£¥§©®™…•–—‘’‚“”„«»¼½¾‰ºª¿¡´"
_ILL_FORMED_KANA = re.compile("(?<![ｳｶ-ﾄﾊ-ﾎ])ﾞ|(?<![ﾊ-ﾎ])ﾟ|(?<![ｷｼﾁﾆﾋﾐﾘﾃﾌﾞﾟ])[ｬｭｮ]|^[ｧ-ｰﾝ]")


def attempt(data: bytes, encoding: str) -> str | None:
    """The text in `data`, if it is in this encoding."""
    try:
        return data.decode(encoding)
    except UnicodeError:
        return None


def guess(data: bytes, place: str) -> str:
    """The text in `data`, which is not UTF-8. Only comments may stay in doubt."""
    sample = b"\n".join(_foreign_lines(data))
    as_utf8 = sample.decode(errors="replace")
    stray = as_utf8.count("\ufffd")
    sound = len(re.sub("[\0-\x7f\ufffd]+", "", as_utf8).encode())
    # Three of the four bytes of 上下 are UTF-8 by chance.
    japanese = any(_share(attempt(sample, name), _KANJI) == 1 for name in ("cp932", "euc_jp"))
    if not stray or (sound >= 3 * stray and not japanese):
        return _despite_stray_bytes(data, place)
    readings = []
    for name, score, fits in _CODE_PAGES:
        if (text := attempt(sample, name)) is not None:
            readings.append((fits(text, sample), score(text), name))
    for fitting, _, name in sorted(readings, key=lambda each: each[:2], reverse=True):
        if fitting and (text := attempt(data, name)) is not None:
            return text
    if sound >= 2 * stray and "Ã" in sample.decode("latin-1"):
        return _despite_stray_bytes(data, place)
    likeliest = max(readings, key=lambda each: each[1])[2] if readings else "utf-8"
    text = data.decode(likeliest, "replace")
    if line := _first_outside_comments(text, r"[^\0-\x7f]"):
        example = _rival(sample)
        shown = _line(data.decode(example, "replace"), line)
        raise InputError(
            f"{place}, line {line}: the encoding cannot be told, as the text is not Unicode and "
            f"does not read as Japanese or Western; in {example} it is {shown!r}. Save the file "
            f"as UTF-8, or name its encoding, as in {how_to_give('encoding', example)}"
        )
    return text


def _despite_stray_bytes(data: bytes, place: str) -> str:
    text = data.decode(errors="replace")
    if line := _first_outside_comments(text, "\ufffd"):
        raise InputError(
            f"{place}, line {line}: the file is UTF-8 but for stray bytes, as in "
            f"{_line(text, line)!r}; type the line again. If the whole file has another "
            f"encoding, name it, as in {how_to_give('encoding', 'cp932')}"
        )
    return text


def _foreign_lines(data: bytes) -> list[bytes]:
    """The first stretches of lines that go beyond ASCII, each from the byte before."""
    found = re.finditer(rb"[\x80-\xff][^\r\n]*", data)
    lines = (data[max(run.start() - 1, 0) : run.end()] for run in islice(found, _RUNS))
    # A long line is cut at a byte that is no part of a character in any of these code pages.
    return [
        line if len(line) < _RUN_LENGTH else re.sub(rb"[0-\xff]+\Z", b"", line[:_RUN_LENGTH])
        for line in lines
    ]


def _first_outside_comments(text: str, pattern: str) -> int:
    """The number of the first line, other than a comment, that holds `pattern`; or 0."""
    found = re.search(rf"(?:\A|(?<=[\r\n]))(?![ \t]*#(?!\d))[^\r\n]*?{pattern}", text)
    return len(re.findall(r"\r\n?|\n", text[: found.start()])) + 1 if found else 0


def _line(text: str, number: int) -> str:
    return re.split(r"\r\n?|\n", text, maxsplit=number)[:number][-1].strip()[:60]


def _runs(text: str) -> list[tuple[str, str, str]]:
    """The first runs of characters beyond ASCII, each between its neighbours."""
    return [
        (text[run.start() - 1 : run.start()], run[0], text[run.end() : run.end() + 1])
        for run in islice(re.finditer(r"[^\0-\x7f]+", text), _RUNS)
    ]


def _share(text: str | None, common: frozenset[str]) -> float:
    """The share of the ideographs and syllables in `text` that are common ones."""
    letters = re.findall("[\u3400-\ufaff]", text or "")
    return sum(letter in common for letter in letters) / max(len(letters), 1)


def _rival_share(data: bytes) -> float:
    return max(_share(attempt(data, name), common) for name, common in _RIVALS)


def _rival(data: bytes) -> str:
    """The encoding to offer as an example."""
    shares = {name: _share(attempt(data, name), common) for name, common in _RIVALS}
    shares["euc_jp"] = _share(attempt(data, "euc_jp"), _KANJI)
    shares["cp932"] = _share(attempt(data, "cp932"), _KANJI)
    shares["cp1251"] = 0.6 if _is_cyrillic(data) else 0.0
    shares["cp1252"] = 0.1
    return max(shares, key=shares.__getitem__)


def _is_cyrillic(data: bytes) -> bool:
    words = [run for _, run, _ in _runs(data.decode("cp1251", "replace"))]
    return all(re.fullmatch("№|[А-ЯЁ]?[а-яё]*|[А-ЯЁ]+", word) for word in words)


def _japanese_score(text: str) -> float:
    """About one point for each byte that reads as everyday Japanese."""
    score = 0.0
    for before, run, _ in _runs(text):
        if before.islower() and len(run) == 1 and run.isalpha():
            continue  # An accent or a curly quote inside a Western word.
        for character in run:
            code = character.encode("cp932", "ignore")
            if len(code) == 1:
                score += 0.4  # Half-width kana, which is also how EUC-JP looks in Shift_JIS.
            elif b"\x81" < code < b"\x98\x73":
                score += 2.0  # Signs, kana and the common kanji.
            else:
                score += 0.5 if code and character.isprintable() else -4.0
    return score


def _euc_score(text: str) -> float:
    """Here half-width kana take two bytes, which in Shift_JIS are rows of like kanji."""
    return _japanese_score(text) + 1.7 * sum(map(len, re.findall("[ｦ-ﾟ]{2,}", text)))


def _western_score(text: str) -> float:
    """Accents and signs come singly or in pairs; longer runs are Japanese read wrongly."""
    return sum((0.8 if len(run) <= 2 else -1.0) * len(run) for _, run, _ in _runs(text))


def _fits_shift_jis(text: str, data: bytes) -> bool:
    wide = [letter.encode("cp932", "ignore") for letter in re.findall("[^\0-\x7f｡-ﾟ]", text)]
    if re.search("｡ﾊ[^｡]*｡ﾋ", text):
        return False  # The brackets of EUC-JP.
    if wide:
        # The other code pages have few bytes in the range of everyday Japanese, and many that read
        # as half-width kana or as characters of the user's own making.
        everyday = sum(len(code) == 2 and code < b"\x98\x73" for code in wide)
        odd = re.search("[\ue000-\uf8ff]", text) or len(re.findall("[｡-ﾟ]", text)) > len(wide)
        return everyday >= (0.8 if odd else 0.5) * len(wide)
    well_formed = not any(_ILL_FORMED_KANA.search(run) for _, run, _ in _runs(text))
    return well_formed and _rival_share(data) <= 0.5 and not _is_cyrillic(data)


def _fits_euc(text: str, data: bytes) -> bool:
    if re.search("[ぁ-んァ-ヶｦ-ﾟ]|（[^（]*）", text) or not re.search("[\u3400-\ufaff]", text):
        return True
    share = _share(text, _KANJI)
    return share > max(0.5, _rival_share(data))


def _fits_western(text: str, _: bytes) -> bool:
    def fits(before: str, run: str, after: str) -> bool:
        letters = [character for character in run if character not in _SIGNS]
        in_word = before.isalpha() or after.isalpha()
        if re.search("[ÂÃ][\xa0-\xbf]", run) or not all(map(str.isalpha, letters)):
            return False
        if in_word:
            return len(letters) <= 3
        return len(letters) <= 1 and (len(run) == 1 or len(set(run)) == 1 or run[0] < "°")

    runs = _runs(text)
    return sum(fits(*run) for run in runs) >= 0.8 * len(runs)


_CODE_PAGES: tuple[tuple[str, Callable[[str], float], Callable[[str, bytes], bool]], ...] = (
    ("cp932", _japanese_score, _fits_shift_jis),
    ("euc_jp", _euc_score, _fits_euc),
    ("euc_jis_2004", _euc_score, _fits_euc),
    ("cp1252", _western_score, _fits_western),
)
