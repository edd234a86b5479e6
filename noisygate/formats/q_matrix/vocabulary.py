"""Headings that hint at what a column holds. They only weigh in: the cells must bear them out."""

from noisygate.formats.tables import vocabulary as shared
from noisygate.formats.tables.vocabulary import NAMING, Words, words_in

_RANKS = "first second third main other primary secondary"


def _words(words: str, fillers: str) -> Words:
    return Words.of(",".join(words.split()), ",".join(fillers.split())).loose()


def stem(heading: str) -> str:
    """What "Skill 1" and "Second skill" have in common."""
    return " ".join(word for word in words_in(heading, is_loose=True) if word not in _RANKS.split())


QUESTION, PART = shared.QUESTION.loose(), shared.PART.loose()
SKILL = _words(
    """skill skills attribute attributes attr trait traits competence competences competency
    competencies topic topics subtopic concept concepts objective objectives outcome outcomes standard
    standards tag tags kc kcs lo los knowledge strand kompetenz kompetenzen thema themen fähigkeit
    fähigkeiten fertigkeit lernziel thème thèmes notion notions capacité competenza competenze abilità
    argomento argomenti competencia competencias habilidad habilidades habilidade destreza tema temas
    vaardigheid vaardigheden onderwerp leerdoel färdighet ämne taito aihe umiejętność umiejętności temat
    dovednost beceri konu навык навыки умение тема 知识点 技能 属性 単元 스킬""",
    f"{NAMING} {_RANKS} learning component components area tested assessed needed required list",
)
MARKS = _words(
    """mark marks point points pts score scores weight max maximum punkte punktzahl punkt pkt punti punteggio
    puntos puntuación puntaje pontos pontuação cotação barème punten poäng poeng pisteet punkty body bodů
    pontszám puan балл баллы баллов 分值 分数 配点 배점""",
    "total full possible available out of maximale maximal massimo máximo máxima no number",
)
WORDING = _words(
    """wording stem prompt text fragetext aufgabentext énoncé texte testo enunciado texto vraagtekst treść
    текст 题干""",
    "question item",
)
STRENGTH = _words("importance lambda λ weight strength value link q gewicht poids peso", "")
LEARNER = (
    _words("username email mail timestamp submitted 姓名 氏名", "e address adresse")
    | shared.LEARNER
    | shared.PART_OF_NAME
)
ABOUT_QUESTION = _words(
    """answer answers key solution response difficulty facility type format section lösung antwort
    schwierigkeit réponse difficulté risposta difficoltà respuesta dificultad resposta gabarito antwoord""",
    "correct right question item level",
)
"""Said of a question, and no skill."""
