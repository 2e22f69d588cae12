"""The code pages that files are usually saved in, where a channel is."""

import re
from typing import NamedTuple


class Region(NamedTuple):
    code_pages: tuple[str, ...]
    word: re.Pattern[str]
    """Matches a word, in small letters, that is spelt as words are there."""


def _region(code_pages: str, letters: str, never: str = "$.") -> Region:
    return Region(tuple(code_pages.split()), re.compile(rf"(?!.*(?:{never}))[a-z{letters}]+"))


# `never` matches what another code page's words turn into: Gdañsk, Petroviæ, Gyõr, Mìsto, Tøinec.
WESTERN = _region(
    "cp1252",
    "àáâãäåæçèéêëìíîïñòóôõöøùúûüßœš",
    never="ñ(?![aeiouáéíóú])|iæ$|èi?æ|õ(?!e)|ã(?![eos]|$)|[ìù].|ò.{3}|eò|.š|"
    "[èø](?:[aouí]|i(?!e))|^[èø]e|[aou]è$",
)
_CENTRAL, _CYRILLIC = "cp1250 iso8859-2", "а-яёєіїґђјљњћџ"
_BY_CITY = {
    city: region
    for cities, region in [
        ("Warsaw Poland", _region(_CENTRAL, "ąćęłńóśźż", never="ń[aeiou]")),
        ("Prague", _region(_CENTRAL, "áčďéěíňóřšťúůýž", never="ř[rln]|rčm")),
        ("Bratislava", _region(_CENTRAL, "áäčďéíĺľňóôŕšťúýž", never="rčm")),
        ("Budapest", _region(_CENTRAL, "áéíóöőúüű")),
        ("Zagreb Ljubljana Sarajevo", _region(_CENTRAL, "čćđšž", never="rčm")),
        ("Belgrade Podgorica", _region(f"{_CENTRAL} cp1251", f"čćđšž{_CYRILLIC}", never="rčm")),
        ("Bucharest Chisinau", _region(_CENTRAL, "ăâîşţ", never="ăo")),
        ("Moscow Kyiv Kiev Minsk Sofia Skopje Kaliningrad Samara Volgograd", _region("cp1251", _CYRILLIC)),
        ("Yekaterinburg Omsk Novosibirsk Krasnoyarsk Irkutsk Vladivostok", _region("cp1251", _CYRILLIC)),
        ("Athens Nicosia", _region("cp1253", "ΐά-ώ")),
        ("Istanbul Turkey", _region("cp1254", "âçğıîöşü\u0307")),
        ("Vilnius", _region("cp1257", "ąčęėįšųūž", never="rčm")),
        ("Riga", _region("cp1257", "āčēģīķļņšūž", never="rčm")),
        ("Tallinn", _region("cp1257", "äõöüšž")),
        ("Reykjavik Faroe Iceland", _region("cp1252", "áæðéíóöøúýþ")),
    ]
    for city in cities.split()
}
_WESTERN_AREAS = {"Africa", "America", "Atlantic", "Australia", "Pacific", "Brazil", "Canada", "Mexico", "US"}
_WESTERN_CITIES = re.compile(
    "Amsterdam|Andorra|Belfast|Berlin|Brussels|Busingen|Copenhagen|Dublin|Gibraltar|Guernsey|Helsinki|"
    "Isle_of_Man|Jersey|Lisbon|London|Luxembourg|Madrid|Malta|Mariehamn|Monaco|Oslo|Paris|Rome|San_Marino|"
    "Stockholm|Vaduz|Vatican|Vienna|Zurich|GB|Eire|Portugal|NZ"
)


def region_of(time_zone: str) -> Region | None:
    area, city = time_zone.partition("/")[0], time_zone.rpartition("/")[2]
    is_western = area in _WESTERN_AREAS or _WESTERN_CITIES.fullmatch(city)
    return _BY_CITY.get(city, WESTERN if is_western else None)
