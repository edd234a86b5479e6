"""Every kind of invalid model file gets every problem, located in the user's terms."""

import re

import pytest

from noisygate import ModelError, limits
from noisygate.formats.model_file import loads

VALID = """{
  "format": "noisygate",
  "version": 1,
  "skills": [{"id": "finger", "prior": 0.7}, {"id": "long", "prior": 0.4}],
  "questions": [
    {"id": "q3", "gate": "or", "leak": 0.1, "links": [{"skill": "long", "lambda": 0.2}]}
  ]
}"""


def problems(text):
    with pytest.raises(ModelError) as raised:
        loads(text)
    return raised.value.problems


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ("0.2", "1.4", "question q3, link to 'long': lambda is 1.4, and must be between 0 and 1"),
        ("0.7", "NaN", "skill finger: prior is NaN, and must be between 0 and 1"),
        ("0.1", "-Infinity", "question q3: leak is -Infinity, and must be between 0 and 1"),
        ("0.7", "9" * 5000, "skill finger: prior is Infinity"),
        ("0.7", '"0.7"', 'skill finger: prior is "0.7", and must be a number'),
        ("0.7", "true", "skill finger: prior is true, and must be a number"),
        ("0.7", "null", "skill finger: prior is null, and must be a number"),
        (', "prior": 0.7', "", "skill finger: prior is missing"),
        ('"leak"', '"laek"', "question q3: the key 'laek' is unknown (did you mean 'leak'?)"),
        ('"or"', '"xor"', "question q3: gate is \"xor\", and must be 'or' or 'and'"),
        ('"finger"', '" "', "skill number 1: id is blank"),
        ('"finger"', "7", "skill number 1: id is 7, and must be text"),
        ('"finger"', '"a\\ud800"', 'skill a?: id is "a?", and must be valid Unicode'),
        ('"finger"', f'"{"f" * 201}"', "id has 201 characters, and the limit is 200"),
        ('"finger"', '"q3"', "the id 'q3' is used 2 times"),
        ('"skill": "long"', '"skill": "Long"', "there is no skill with this id (did you mean 'long'?)"),
        ("0.2}", '0.2}, {"skill": "long", "lambda": 0}', "link to 'long': the link is given 2 times"),
        ("0.2}", "0.2}, 5", "question q3, link number 2: the entry is 5, and must be an object"),
        (
            "0.7",
            '0.7, "prior_range": [0.1, 0.2]',
            "prior_range is [0.1, 0.2], and must contain the value 0.7",
        ),
        ("0.2", '0.2, "lambda_range": [0.3, 0.1]', "must give its lower end first"),
        ("0.1", '0.1, "leak_range": [0.1]', "question q3: leak_range must be a list of two numbers"),
        ("0.1", '0.1, "leak_range": [0, 0.5, 1]', "leak_range is a list of 3, and must be a list of two"),
        ('"leak": 0.1', '"leak_range": [0.1, 0.2]', "must contain the value 0.0"),
        ("0.7", '0.7, "position": [0, 1e9]', "skill finger: a number in position is 1000000000.0"),
        ("0.7", '0.7, "prior_is_default": 1', "prior_is_default is 1, and must be true or false"),
        ("0.2", '0.2, "lambda": 0.3', "question q3, link to 'long': the key 'lambda' is given 2 times"),
        ("1,", '1, "version": 1,', "the key 'version' is given 2 times"),
        ("1,", '4, "later": true,', "format version 4, and this noisygate reads versions up to 3"),
        ("1,", "0,", "version is 0, and must be 1, 2 or 3"),
        ("1,", "NaN,", "version is NaN"),
        ("1,", "true,", "version is true, and must be a number from 1 to 3"),
        ('"version": 1,', "", "version is missing"),
        ('"noisygate"', '"other"', "this is not a noisygate model"),
        ("0.7", "0,7", "line 4, column 42: a number has a decimal comma"),
        ("0.2}", "0.2},", "a comma comes just before a closing bracket"),
        ("1,", "1", "line 4, column 3: a comma, or a closing bracket, is missing"),
        ("1,", "1, // first", "line 3, column 17: JSON allows no comments"),
        ('"or"', "“or”", "line 6, column 26: keys and text need straight double quotes"),
        ('"finger"', '"a\\b\\c"', "a backslash in text must be doubled"),
        ("\n}", "\n}}", "line 8, column 2: there is more text after the model"),
        ("0.7", "[" * 100_000, "nested more than 20 deep"),
    ],
    ids=lambda value: value[:30],
)
def test_one_fault_gives_one_located_problem(old, new, problem):
    assert old in VALID
    (found,) = problems(VALID.replace(old, new, 1))
    assert problem in found


def test_faults_of_every_kind_come_together():
    text = VALID.replace("0.7", "NaN").replace('"or"', '"or", "gate": "and"').replace('"long", "l', '"x", "l')
    assert [problem.split(":")[0] for problem in problems(text)] == [
        "question q3",
        "skill finger",
        "question q3, link to 'x'",
    ]


def test_problems_can_be_shown_even_when_the_text_is_broken():
    text = VALID.replace('"q3"', '"\\ud800"').replace('"long", "l', '"x", "l')
    assert "question ?, link to 'x'" in "".join(problems(text)).encode().decode()


def test_a_file_cut_anywhere_says_so():
    for length in range(1, len(VALID)):
        (problem,) = problems(VALID[:length])
        assert re.match(r"line \d+, column \d+: the file stops before", problem), VALID[:length]


@pytest.mark.parametrize(
    ("data", "problem"),
    [
        (b"", "empty"),
        (b"[]", "not a noisygate model"),
        (b"id,a\nq,1", "not a noisygate model"),
        (b"PK\x03\x04\0\0\x08\0\0\0", "not a text file"),
    ],
)
def test_other_files(data, problem):
    assert problem in problems(data)[0]


def test_brackets_in_text_are_not_nesting():
    assert loads(VALID.replace("finger", '\\"' + "[" * 50)).skills[0].id == '"' + "[" * 50


@pytest.mark.parametrize("limit", ["FILE_BYTES", "SKILLS", "QUESTIONS", "LINKS"])
def test_limits(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 0)
    assert "limit" in problems(VALID)[0]


@pytest.mark.parametrize(
    "fault", ['{"skill": "s%d", "lambda": 0}', '{"skill": "long", "lambda": 0, "lambda": 0, "k%d": 0}']
)
def test_a_flood_of_problems_is_cut_short(fault):
    found = problems(VALID.replace("0.2}", "0.2}, " + ", ".join(fault % index for index in range(1000))))
    assert len(found) < 500
    assert "and 800 more problems" in found


def test_a_flood_of_unknown_keys_is_refused_before_pydantic_sees_it(monkeypatch):
    def with_keys(count):
        return VALID.replace("0.2}", "0.2" + "".join(f', "k{index}": 0' for index in range(count)) + "}")

    few = problems(with_keys(200))
    monkeypatch.delattr("pydantic.BaseModel.model_validate")
    assert list(problems(with_keys(1200))) == [*few, "and 1,000 more problems"]
