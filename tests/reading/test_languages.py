"""An export in any language and style of dates gives what the English one gives."""

# ruff: noqa: E501

import csv
import io
import random
import subprocess
import sys
from datetime import datetime, timedelta
from typing import NamedTuple

import pytest
from babel.dates import format_date, format_datetime, format_time

import srgm_plugins as srgm
from srgm_plugins import DataError, FailureCounts
from tests.samples.helpers import text


class Tracker(NamedTuple):
    """The headers are the key, type, status, and the dates of creation, update and closing."""

    locale: str
    encoding: str
    headers: str
    types: str
    statuses: str


def tracker(line):
    return Tracker(*map(str.strip, line.split("|")))


ENGLISH = tracker(
    "en | utf-8 | Issue key,Issue Type,Status,Created,Updated,Resolved | Bug,Story | Open,Closed"
)
# Each language has Jira's words and then Redmine's. A few have Mantis's or Backlog's as well.
TRACKERS = """
de|cp1252|Vorgangsschlüssel,Vorgangstyp,Status,Erstellt,Aktualisiert,Erledigt|Bug,Aufgabe|Offen,Fertig
de|cp1252|#,Tracker,Status,Angelegt,Aktualisiert,Geschlossen am|Fehler,Feature|Neu,Erledigt
fr|cp1252|Clé de ticket,Type de ticket,État,Création,Mise à jour,Résolu|Bug,Tâche|À faire,Terminé
fr|cp1252|#,Tracker,Statut,Créé,Mis-à-jour,Fermé|Anomalie,Evolution|Nouveau,Fermé
es|cp1252|Clave de incidencia,Tipo de Incidencia,Estado,Creada,Actualizada,Resuelta|Error,Tarea|Abierta,Listo
es|cp1252|#,Tipo,Estado,Creado,Actualizado,Cerrada|Errores,Tareas|Nueva,Cerrada
pt|cp1252|Chave da item,Tipo de item,Status,Criado,Atualizado(a),Resolvido|Bug,História|Aberto,Concluído
pt|cp1252|#,Tipo,Situação,Criado em,Alterado em,Concluído|Defeito,Suporte|Nova,Fechada
it|cp1252|Chiave ticket,Tipo ticket,Stato,Creato,Aggiornato,Risolto|Bug,Storia|Aperto,Fatto
it|cp1252|#,Tracker,Stato,Creato,Aggiornato,Chiuso|Segnalazione,Funzione|Nuovo,Chiuso
pl|cp1250|Klucz zgłoszenia,Typ zgłoszenia,Status,Utworzono,Zaktualizowano,Rozwiązano|Błąd,Zadanie|Otwarte,Gotowe
pl|cp1250|#,Typ zagadnienia,Status,Data utworzenia,Data modyfikacji,Data zamknięcia|Błąd,Wsparcie|Nowy,Zamknięty
ru|cp1251|Ключ проблемы,Тип задачи,Статус,Создано,Обновлено,Дата решения|Ошибка,История|Открыто,Готово
ru|cp1251|#,Трекер,Статус,Создано,Обновлено,Закрыта|Ошибка,Улучшение|Новая,Закрыта
tr|cp1254|Konu anahtarı,Konu Türü,Durum,Oluşturuldu,Güncellendi,Çözüldü|Hata,Görev|Açık,Tamam
tr|cp1254|#,İş tipi,Durum,Oluşturulma,Güncellenme,Kapanış tarihi|Hata,Özellik|Yeni,Kapatıldı
ja|cp932|課題キー,課題タイプ,ステータス,作成日,更新日,解決日|バグ,ストーリー|オープン,完了
ja|cp932|#,トラッカー,ステータス,作成日,更新日,終了日|バグ,機能|新規,終了
ja|cp932|キー,種別,状態,登録日,更新日,完了日|バグ,要望|未対応,完了
zh|gb18030|问题关键字,问题类型,状态,创建日期,已更新,已解决|故障,任务|待办,完成
zh|gb18030|#,跟踪,状态,创建于,更新于,结束日期|错误,功能|新建,已关闭
zh_Hant|big5|議題索引鍵,議題類型,狀態,已建立,已更新,已解決|漏洞,故事|開啟,完成
zh_Hant|big5|#,追蹤標籤,狀態,建立日期,更新日期,結束日期|臭蟲,功能|新建立,已結束
ko|cp949|이슈 키,이슈 유형,상태,만듦,업데이트됨,해결됨|버그,스토리|열림,완료
ko|cp949|#,유형,상태,등록,변경,완료일|결함,새기능|신규,완료
"""
TRACKERS = [tracker(line) for line in TRACKERS.strip().splitlines()]
# Jira's way, others with names, and those that CLDR gives to each language.
STYLES = ["dd/MMM/yy h:mm a", "yyyy-MM-dd HH:mm", "EEEE, d MMMM y HH:mm", "EEE d MMM y, a h:mm"]
OWN_STYLES = ["short", "medium", "long", "full"]


def written(moment, style, locale):
    if moment is None:
        return ""
    if style in OWN_STYLES:
        day = format_date(moment, style, locale=locale)
        # CLDR's short times in Taiwan name the night, which is neither before noon nor after.
        clock = format_time(moment, "ah:mm" if locale == "zh_Hant" else "short", locale=locale)
        return f"{day} {clock}"
    return format_datetime(moment, style, locale=locale)


def issues(rng):
    """Each has a type, and its moments of creation, update and closing. They fill every month."""
    rows = []
    for month in range(1, 13):
        created = datetime(2023, month, rng.randint(1, 28), rng.randrange(24), rng.randrange(60))
        closed = created + timedelta(minutes=rng.randrange(1, 40_000))
        updated = closed + timedelta(days=3)
        rows.append((int(month % 4 == 0), created, updated, closed if month % 3 else None))
    return rows


def export(one, rows, style, encoding="utf-8", columns=range(6)):
    lines = [one.headers.split(",")]
    for number, (sort, *moments) in enumerate(rows, 101):
        status = one.statuses.split(",")[moments[-1] is not None]
        dates = [written(moment, style, one.locale) for moment in moments]
        lines.append([f"AB-{number}", one.types.split(",")[sort], status, *dates])
    file = io.StringIO()
    csv.writer(file).writerows([line[i] for i in columns] for line in lines)
    return io.BytesIO(file.getvalue().replace("\u202f", " ").encode(encoding))


def outcome(data):
    closings = data.closings.opened.tolist(), data.closings.closed.tolist()
    cautions = [caution.split(" in column")[0] for caution in data.source.cautions]
    return data.times.tolist(), data.end, data.calendar, closings, cautions


@pytest.mark.parametrize("seed", range(len(TRACKERS)), ids=lambda i: TRACKERS[i].locale)
def test_an_export_gives_the_english_history_closings_and_cautions(seed):
    one = TRACKERS[seed]
    rng = random.Random(seed)
    rows = issues(rng)
    english = srgm.read(export(ENGLISH, rows, STYLES[0]))
    midnight = rows[0][1].replace(hour=0, minute=0)
    assert english.times == pytest.approx([(row[1] - midnight) / timedelta(1) for row in rows])
    assert outcome(english)[-1] == ["Counted every type"]
    for style in STYLES + OWN_STYLES:
        encoding = rng.choice(["utf-8", one.encoding])
        order = {"date_order": "ymd"} if (one.locale, style) == ("ko", "short") else {}
        data = srgm.read(export(one, rows, style, encoding), **order)
        assert outcome(data) == outcome(english), (style, encoding)


@pytest.mark.parametrize("one", [ENGLISH, *TRACKERS], ids=lambda one: one.locale)
def test_the_guards_hold_in_every_language(one):
    rows = issues(random.Random(0))
    with pytest.raises(DataError, match="not when each defect was found"):
        srgm.read(export(one, rows, STYLES[1], one.encoding, columns=[0, 1, 2, 4]))
    stories = srgm.read(export(one, [(1, *row[1:]) for row in rows], STYLES[1], one.encoding))
    assert "none is known to be a defect" in stories.source.cautions[0]
    bugs = srgm.read(export(one, [(0, *row[1:]) for row in rows], STYLES[1], one.encoding))
    assert bugs.source.cautions == ()


FOUND = [5, 9, 4, 0, 2]
SO_FAR = [5, 14, 18, 18, 20]
TESTS = [40, 35, 50, 20, 45]
STILL_OPEN = [4, 10, 9, 6, 5]
DAYS = [f"2024年3月{day}日({name})" for day, name in zip(range(4, 9), "月火水木金", strict=True)]
NUMBERS = [1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    ("headers", "columns", "unit"),
    [
        ("日付,消化件数,バグ検出数,累積バグ数", [DAYS, TESTS, FOUND, SO_FAR], "days"),
        ("テスト日,テスト項目数,累計不具合件数", [NUMBERS, TESTS, SO_FAR], "days"),
        ("週,予測件数,障害件数", [[f"第{n}週" for n in NUMBERS], TESTS, FOUND], "weeks"),
        ("日期,执行用例数,每日新增缺陷,累计缺陷数", [DAYS, TESTS, FOUND, SO_FAR], "days"),
        ("周次,累计发现Bug数,遗留缺陷数", [NUMBERS, SO_FAR, STILL_OPEN], "weeks"),
        ("週次,累計缺陷數", [NUMBERS, SO_FAR], "weeks"),
        ("주차,누적 결함 수", [[f"{n}주차" for n in NUMBERS], SO_FAR], "weeks"),
        ("Tag,Testfälle,Fehleranzahl", [NUMBERS, TESTS, FOUND], "days"),
        ("Semaine,Anomalies cumulées", [NUMBERS, SO_FAR], "weeks"),
        ("Неделя,Кол-во ошибок", [NUMBERS, FOUND], "weeks"),
        ("Miesiąc,Liczba błędów", [["lis", "gru", "sty", "lut", "mar"], FOUND], "months"),
        ("Monat,Fehler", [["Mai", "April", "März", "Feb.", "Jan."], FOUND[::-1]], "months"),
    ],
)
def test_a_sheet_of_counts(headers, columns, unit):
    rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
    data = text("\n".join([headers, *rows]))
    assert data == FailureCounts(NUMBERS, FOUND, unit=unit)
    assert (data.unit, data.source.cautions) == (unit, ())


def test_a_total_a_unit_and_a_time_of_day():
    data = text("No.,故障間隔(秒)\n1,3\n2,30\n3,113\n合計,146\n")
    assert (data.gaps.tolist(), data.unit) == ([3, 30, 113], "seconds")
    data = text("発生日,発生時刻\n2024/3/4,午前6時00分\n2024/3/5,午後6時00分\n")
    assert data.times.tolist() == [0.25, 1.75]


@pytest.mark.parametrize(
    "headers", ["OLUŞTURULMA,KAPANIŞ TARİHİ", "Cree le,Resolu le", "Data creazione,Data chiusura"]
)
def test_capitals_and_missing_accents(headers):
    data = text(f"{headers}\n2024-03-04,2024-03-06\n2024-03-05,\n")
    assert (data.closings.closed.tolist(), data.source.cautions) == ([3, float("inf")], ())


@pytest.mark.parametrize("month", ["Mar", "März", "марта"])
def test_a_list_of_dates_is_not_split_at_the_comma_before_the_time(month):
    data = text(f"Created\n4 {month} 2024, 06:00\n5 {month} 2024, 12:00\n")
    assert data.times.tolist() == [0.25, 1.5]


@pytest.mark.parametrize(
    "said", ["Gerät,Betriebszeit,Ereignis,Ausfall,Ende", "装置,稼働時間,イベント,故障,終了"]
)
def test_several_systems(said):
    *headers, failure, end = said.split(",")
    data = text(f"{','.join(headers)}\nA,10,{failure}\nA,30,{end}\nB,5,{failure}\nB,20,{end}\n")
    assert (data.times.tolist(), data.end) == ([10, 20], 50)


def test_am_and_pm_before_the_time():
    data = text("Created\n2024. 3. 4. AM 6:00\n2024. 3. 5. PM 12:00\n")
    assert data.times.tolist() == [0.25, 1.5]


def test_a_foreign_word_that_is_also_english_stays_english():
    assert text("Tag,Bugs\nv1,5\nv2,3\nv3,4\n").unit is None
    assert text("Data\n30000\n41000\n35000\n", kind="gaps").gaps.tolist() == [30000, 41000, 35000]


def test_the_column_decides_which_month_a_name_is():
    def first_month(header, *months):
        rows = "".join(f"15/{month}/23\n" for month in months)
        return text(f"{header}\n{rows}").calendar.start.month

    assert first_month("When", "lip", "sie") == 7
    assert first_month("When", "lip", "kol") == 6
    assert first_month("Utworzono", "lip") == 7
    with pytest.raises(DataError, match="could be 2023-06-15 or 2023-07-15"):
        first_month("When", "lip")
    with pytest.raises(DataError, match="not in the language of the other dates"):
        first_month("When", "sty", "lut", "août")


@pytest.mark.parametrize("header", ["Created", "Skrevet", None])
@pytest.mark.parametrize("place", ["first", "last"])
def test_a_row_with_an_unknown_month_is_reported_and_is_no_title_or_footnote(header, place):
    good = [f"Note: a fault,Bug,{day}/Mar/23 9:00 AM" for day in range(1, 9)]
    bad = [f"Note: a fault,Bug,{day}/qqq/23 9:00 AM" for day in range(11, 18)]
    rows = bad + good if place == "first" else good + bad
    top = [f"Hva,Slags,{header}"] if header else []
    with pytest.raises(DataError, match=r"'11/qqq/23 9:00 AM' is not a date.*--date-format"):
        text("\n".join(top + rows), use={3: "dates"})


def test_an_english_export_imports_no_library_that_it_does_not_need():
    script = """
import io, sys, srgm_plugins as srgm
rows = "".join(f"APP-200{n},Fails 2 of 10,Sprint 3,1{n}/Mar/24 3:15 PM\\n" for n in range(9))
srgm.read(io.BytesIO(f"Key,Summary,Milestone,Created\\n{rows}".encode()))
print(sorted({"babel", "dateutil", "tomllib", "tomli", "zipfile"} & set(sys.modules)))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "[]\n", done.stderr
