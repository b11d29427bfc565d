"""Every sentence of relaycore that a user reads, in English and Ukrainian."""

from relaycore._text import Text

# fmt: off

# Words
HV = Text("HV", "ВН", "hv")
MV = Text("MV", "СН", "mv")
LV = Text("LV", "НН", "lv")
YES = Text("yes", "так")
NO = Text("no", "ні")
SIDES = {"hv": HV, "mv": MV, "lv": LV}
CHOICES = {
    "neutral": Text("neutral", "нейтраль", "neutral"),
    "voltage": Text("voltage", "напруга", "voltage"),
    "turns": Text("turns", "витки", "turns"),
    "ascending": Text("ascending", "за зростанням", "ascending"),
    "descending": Text("descending", "за спаданням", "descending"),
    "solid": Text("solid", "глухе", "solid"),
    "isolated": Text("isolated", "ізольована", "isolated"),
}

# Sources
DEFINITION = Text("by definition", "за означенням")
OUR_RULE = Text("our own rule", "наше власне правило")
UNCONFIRMED = Text("our default, unconfirmed", "наше типове значення, не підтверджено")
SET_IN_CASE = Text("set in the case", "задано у вихідних даних")

# Kinds of value
A_CURRENT = Text("a current", "струм")
A_VOLTAGE = Text("a voltage", "напругу")
AN_APPARENT_POWER = Text("an apparent power", "повну потужність")
AN_ACTIVE_POWER = Text("an active power", "активну потужність")
A_REACTIVE_POWER = Text("a reactive power", "реактивну потужність")
AN_IMPEDANCE = Text("an impedance", "опір")
A_LINE_IMPEDANCE = Text("an impedance per length", "питомий опір лінії")
A_LENGTH = Text("a length", "довжину")
A_TIME = Text("a time", "час")
AN_ANGLE = Text("an angle", "кут")
A_PERCENTAGE = Text("a percentage", "відсотки")
A_SHARE = Text("a percentage or a fraction", "відсотки або частку")
A_NUMBER = Text("a number", "число")
A_PER_UNIT_VALUE = Text("a per-unit value", "значення у відносних одиницях")

# Values
NEEDS_KIND = Text('needs {kind}, such as "{example}"; got {got}', 'потрібно вказати {kind}, наприклад "{example}"; отримано {got}')
BARE_NUMBER = Text('needs {kind} with its unit, such as "{example}"; got the bare number {got}', 'потрібно вказати {kind} з одиницею, наприклад "{example}"; отримано число без одиниці {got}')
WITH_EXAMPLE = Text('{problem}. It needs {kind}, such as "{example}"', '{problem}. Потрібно вказати {kind}, наприклад "{example}"')
UNREADABLE = Text("cannot read {got} as one finite number and its unit", "неможливо прочитати {got} як одне скінченне число з одиницею")
IS_A_CT_RATIO = Text("{got} is a CT ratio or a fraction, not a quantity; CT.parse reads a ratio", "{got} є коефіцієнтом ТС або дробом, а не величиною; коефіцієнт читає CT.parse")
UNKNOWN_UNIT = Text("unknown unit {unit} in {got}", "невідома одиниця {unit} у {got}")
AMBIGUOUS = Text("{got} is ambiguous: {small} or {large}? Write one of those", "{got} неоднозначне: {small} чи {large}? Напишіть одне з цих чисел")
NOT_FINITE = Text("must be a finite number of a real size; got {got}", "має бути скінченним числом реального розміру; отримано {got}")
NOT_POSITIVE = Text("must be above zero; got {got}", "має бути більшим за нуль; отримано {got}")
NEGATIVE = Text("must not be negative; got {got}", "не може бути від'ємним; отримано {got}")
TOO_SMALL = Text("must be at least {low}; got {got}", "має бути не меншим за {low}; отримано {got}")
OUT_OF_BOUNDS = Text('must be from {low} to {high}, written like "{example}"; got {got}', 'має бути від {low} до {high}, у вигляді "{example}"; отримано {got}')
AT_INDEX = Text("{value} at index {index}", "{value} за індексом {index}")
NEEDS_ONE_VALUE = Text("needs one value, not an array; got {got}", "потрібне одне значення, а не масив; отримано {got}")
SHAPES_DIFFER = Text("these arrays must have shapes that broadcast together: {shapes}", "ці масиви повинні мати сумісні розміри: {shapes}")
NO_FINITE_RESULT = Text("has no finite result for these values; check their sizes", "не має скінченного результату за цих значень; перевірте їх")
NO_PER_UNIT_FORM = Text("needs a current, a voltage, an impedance or a power; got {got}", "потрібен струм, напруга, опір або потужність; отримано {got}")
TWO_BASES = Text("per-unit values on two bases ({one} and {other}) do not mix; rebase one of them", "не можна змішувати відносні величини з різними базами ({one} і {other}); приведіть їх до однієї")
TWO_MEASURES = Text("a per-unit {one} does not mix with a per-unit {other}", "не можна змішувати відносні величини {one} і {other}")

# Keys
NEEDS_TEXT = Text("needs text in quotes; got {got}", "потрібен текст у лапках; отримано {got}")
TEXT_TOO_LONG = Text("is longer than the limit of {limit} characters; shorten it", "довше за межу в {limit} символів; скоротіть")
NEEDS_SWITCH = Text('needs true or false ("On" or "Off"); got {got}', 'потрібно true або false ("On" або "Off"); отримано {got}')
NEEDS_WHOLE = Text("needs a whole number; got {got}", "потрібне ціле число; отримано {got}")
WHOLE_RANGE = Text("must be from {low} to the limit of {high}; got {got}", "має бути від {low} до межі {high}; отримано {got}")
NEEDS_CHOICE = Text("must be one of {choices}; got {got}", "має бути одним із: {choices}; отримано {got}")
NEEDS_LIST = Text("needs a list, in square brackets or as [[double-bracketed]] tables; got {got}", "потрібен список у квадратних дужках або таблиці в [[подвійних дужках]]; отримано {got}")
NEEDS_TABLE = Text("needs a table of keys; got {got}", "потрібна таблиця ключів; отримано {got}")
NEEDS_TABLE_OF = Text("needs a table of keys (in Python, a {name}); got {got}", "потрібна таблиця ключів (у Python — {name}); отримано {got}")
NEEDS_OBJECT = Text("needs a {name}; got {got}", "потрібен об'єкт {name}; отримано {got}")
UNKNOWN_KEY = Text("unknown key. {hint}", "невідомий ключ. {hint}")
DID_YOU_MEAN = Text('Did you mean "{name}"?', 'Можливо, "{name}"?')
KNOWN_ARE = Text("The known ones are: {names}", "Відомі такі: {names}")
KEY_TWICE = Text("is given twice, in two spellings; keep one", "задано двічі в різному написанні; залиште одне")
MISSING_KEY = Text("is missing ({label}); add it", "не задано ({label}); додайте")
MISSING_VALUE = Text('is missing ({label}); add it, such as "{example}"', 'не задано ({label}); додайте, наприклад "{example}"')

# Nameplates: labels
NAME = Text("Name", "Назва")
TRANSFORMER = Text("Transformer", "Трансформатор")
RATED_POWER = Text("Rated power", "Номінальна потужність")
RATED_VOLTAGE = Text("Rated voltage", "Номінальна напруга")
VOLTAGE = Text("Voltage", "Напруга")
VECTOR_GROUP = Text("Vector group", "Схема і група з'єднання")
UK = Text("Short-circuit voltage", "Напруга короткого замикання")
HV_MV = Text("HV-MV", "ВН-СН")
HV_LV = Text("HV-LV", "ВН-НН")
MV_LV = Text("MV-LV", "СН-НН")
LOAD_LOSS = Text("Load loss", "Втрати короткого замикання")
NO_LOAD_LOSS = Text("No-load loss", "Втрати неробочого ходу")
NO_LOAD_CURRENT = Text("No-load current", "Струм неробочого ходу")
CT_RATIO = Text("CT ratio", "Коефіцієнт трансформації ТС")
CT_PRIMARY = Text("Primary current", "Первинний струм")
CT_SECONDARY = Text("Secondary current", "Вторинний струм")
CT_CLASS = Text("CT class", "Клас точності ТС")
CT_BURDEN = Text("CT rated burden", "Номінальне навантаження ТС")
CT_RESISTANCE = Text("CT winding resistance", "Опір вторинної обмотки ТС")
CT_LEADS = Text("CT lead resistance", "Опір з'єднувальних проводів ТС")
TAP_CHANGER = Text("Tap changer", "Перемикач відгалужень")
LOCATION = Text("Location", "Розташування")
STEPS = Text("Steps each way", "Ступенів у кожен бік")
STEP = Text("Step", "Ступінь регулювання")
TAP_VOLTAGES = Text("Voltages from position 1", "Напруги, починаючи з положення 1")
SPACING = Text("Steps are equal in", "Рівномірність ступенів")
NUMBERING = Text("Order of positions", "Порядок положень")
ON_LOAD = Text("On load", "Під навантаженням (РПН)")
UK_BY_TAP = Text("uk by tap", "uk за відгалуженнями")
OFFSET = Text("Offset", "Зсув")
FAULTS = Text("Fault currents", "Струми КЗ")
REFERRED_TO = Text("Referred to", "Приведено до сторони")
FAULT_MAX = Text("Largest three-phase current", "Найбільший трифазний струм")
FAULT_MIN = Text("Smallest three-phase current", "Найменший трифазний струм")
GRID = Text("Grid", "Енергосистема")
GRID_MAX = Text("Largest short-circuit power", "Найбільша потужність КЗ")
GRID_MIN = Text("Smallest short-circuit power", "Найменша потужність КЗ")
R_OVER_X = Text("R/X ratio", "Відношення R/X")
OPTIONS = Text("Options", "Параметри")
RATED_CURRENT = Text("Rated current, {side}", "Номінальний струм, {side}")

# Nameplates: errors
NEEDS_CT = Text('needs a CT ratio as text, such as "400/1"; got {got}. In Excel, format the column as Text, or it divides the ratio or makes a date of it', 'потрібен коефіцієнт ТС у вигляді тексту, наприклад "400/1"; отримано {got}. В Excel задайте стовпцю текстовий формат, інакше коефіцієнт стане часткою або датою')
BAD_CT = Text("in the CT ratio {got}: {problem}", "у коефіцієнті ТС {got}: {problem}")
CT_IS_A_DATE = Text('{got} is a date: Excel has turned the CT ratio into one. Format the column as Text and type the ratio again, such as "400/1"', '{got} є датою: Excel перетворив на неї коефіцієнт ТС. Задайте стовпцю текстовий формат і введіть коефіцієнт знову, наприклад "400/1"')
CT_UPSIDE_DOWN = Text("{got} has the secondary current above the primary; write the primary first", "у {got} вторинний струм більший за первинний; пишіть первинний першим")
NEEDS_CT_CLASS = Text('needs a protection class with its limit factor, such as "5P20"; got {got}', 'потрібен клас для захисту з граничною кратністю, наприклад "5P20"; отримано {got}')
NEEDS_VECTOR_GROUP = Text('needs a vector group with its clock numbers, such as "Yd11", "YNa0d11" or "Y/Δ-11"; got {got}', 'потрібна схема з\'єднання з номером групи, наприклад "Yd11", "YNa0d11" або "Y/Δ-11"; отримано {got}')
BAD_AUTO_GROUP = Text('in {got}, the autotransformer winding must follow a star, with clock number 0, as in "YNa0d11"', 'у {got} автотрансформаторна обмотка має йти за зіркою з групою 0, як у "YNa0d11"')
IMPOSSIBLE_CLOCK = Text("{got} cannot be wound: these connections give a clock number of {clocks}, not {clock}", "{got} неможливо виконати: такі з'єднання дають групи {clocks}, а не {clock}")
WINDING_COUNT = Text("{group} names {named} windings, but {given} are given; correct the group, or the mv winding", "{group} описує обмоток: {named}, а задано {given}; виправте схему або обмотку mv")
VOLTAGES_OUT_OF_ORDER = Text("{lower} ({low}) must be below {upper} ({high}); check the units, or swap the windings", "{lower} ({low}) має бути нижчою за {upper} ({high}); перевірте одиниці або поміняйте обмотки місцями")
WINDING_TOO_BIG = Text("a winding's own rating ({own}) cannot be above the transformer's ({total}); lower it or leave it out", "потужність обмотки ({own}) не може перевищувати потужність трансформатора ({total}); зменште її або не задавайте")
NO_MV_WINDING = Text("refers to MV, but the transformer has no mv winding; add that winding, or use hv or lv", "стосується СН, але трансформатор не має обмотки mv; додайте її або вкажіть hv чи lv")
UK_FOR_THREE = Text("is missing: three windings need uk for hv_mv, hv_lv and mv_lv", "не задано: для трьох обмоток потрібні uk для hv_mv, hv_lv і mv_lv")
UK_TOO_LARGE = Text("must be below 100 % for two windings", "для двох обмоток має бути меншою за 100 %")
IMPOSSIBLE_UK = Text("no transformer has these three short-circuit voltages; check that all are on the transformer's rated power", "жоден трансформатор не має таких трьох напруг КЗ; перевірте, чи всі приведено до номінальної потужності")
LOSS_ABOVE_UK = Text("gives a resistance above the whole impedance; check the unit", "дає активний опір, більший за повний; перевірте одиницю")
RANGE_TOO_WIDE = Text("the steps span {span} each way, which leaves no voltage; check steps and step", "ступені дають {span} у кожен бік, тобто нульову напругу; перевірте steps і step")
TABLE_OR_STEPS = Text("give either voltages, or steps, step and spacing, but not both", "задайте або voltages, або steps, step і spacing, але не разом")
POSITION_COUNT = Text("needs from 2 positions to the limit of {limit}", "потрібно від 2 положень до межі {limit}")
TABLE_NOT_IN_ORDER = Text("must rise or fall from each position to the next; list a repeated middle position once", "мають зростати або спадати від положення до положення; повторене середнє положення вкажіть один раз")
NUMBERING_CONTRADICTS = Text("contradicts the order of voltages; leave it out", "суперечить порядку voltages; не задавайте його")
NO_RATED_POSITION = Text("no position has the winding's rated voltage of {rated}; correct one or the other", "жодне положення не має номінальної напруги обмотки {rated}; виправте одне з них")
TOO_MANY_CHANGERS = Text("give at most two tap changers, in different locations", "задайте щонайбільше два перемикачі, у різних місцях")
NEUTRAL_NEEDS_AUTO = Text('a tap changer in the neutral is modelled for an autotransformer only, with a vector group such as "YNa0d11". At the neutral end of an ordinary HV winding, use "hv"', 'перемикач у нейтралі моделюється лише для автотрансформатора зі схемою на зразок "YNa0d11". Для нейтрального кінця звичайної обмотки ВН вкажіть "hv"')
REACHES_HV = Text("the range drives {side} ({low}) up to HV ({high}); check the steps and the voltages", "діапазон піднімає {side} ({low}) до рівня ВН ({high}); перевірте ступені й напруги")
UK_BY_TAP_TWICE = Text("only one tap changer may have uk_by_tap", "лише один перемикач може мати uk_by_tap")
UK_BY_TAP_NEEDS_UK = Text("needs the rated uk too; add transformer.uk", "потрібна також номінальна uk; додайте transformer.uk")
UK_BY_TAP_OFFSETS = Text("needs both end offsets, {low} and {high}, and otherwise only offsets between them, each once", "потрібні обидва крайні зсуви, {low} і {high}, а решта має бути між ними, кожен один раз")
MIN_ABOVE_MAX = Text("the minimum ({low}) is above the maximum ({high}); swap or correct them", "мінімум ({low}) більший за максимум ({high}); поміняйте їх місцями або виправте")
FAULTS_OR_GRID = Text("give either faults or grid, not both", "задайте або faults, або grid, але не разом")
NO_FAULT_DATA = Text("is missing; give the fault currents under faults, or a grid", "не задано; вкажіть струми КЗ у faults або енергосистему в grid")

# Files
NEEDS_PATH = Text("needs a file's path; got {got}", "потрібен шлях до файлу; отримано {got}")
NO_SUCH_FILE = Text("no such file; check the name and the folder", "такого файлу немає; перевірте назву й теку")
CANNOT_READ = Text("cannot be read ({cause}); check that it is a file, and not locked", "неможливо прочитати ({cause}); перевірте, чи це файл і чи його не заблоковано")
CANNOT_WRITE = Text("cannot be written ({cause}); any earlier file is unchanged. Close it in other programs, or choose another place", "неможливо записати ({cause}); попередній файл не змінено. Закрийте його в інших програмах або виберіть інше місце")
FILE_TOO_BIG = Text("is larger than the limit of {limit} MB; check that it is the right file, or split it", "більший за межу {limit} МБ; перевірте, чи це той файл, або розділіть його")
UNKNOWN_ENCODING = Text("line {line} is not in UTF-8, UTF-16 or cp1251 encoding; save the file as UTF-8", "рядок {line} не в кодуванні UTF-8, UTF-16 чи cp1251; збережіть файл як UTF-8")
NOT_TEXT = Text("is not a text file; save it as UTF-8 text", "не є текстовим файлом; збережіть його як текст UTF-8")
BROKEN_TOML = Text('is not valid TOML: {cause}. A value with a unit or a decimal comma needs straight quotes, as in "10,5 kV"', 'не є коректним TOML: {cause}. Значення з одиницею чи десятковою комою беріть у прямі лапки, як "10,5 кВ"')
BROKEN_JSON = Text("is not valid JSON: {cause}. Use the file as it was written", "не є коректним JSON: {cause}. Використайте файл у первісному вигляді")
TOO_DEEP = Text("has tables nested far deeper than any case; check that it is the right file", "має надто глибоко вкладені таблиці; перевірте, чи це той файл")
NOT_A_RESULT = Text('is not a stored result: it has no "input". Give a TOML case file, or a result saved as JSON', 'не є збереженим результатом: немає "input". Вкажіть файл TOML або результат, збережений як JSON')
UNKNOWN_FORMAT = Text("this release reads format {known}, not {got}; upgrade the package", "цей випуск читає формат {known}, а не {got}; оновіть пакет")
UNKNOWN_EXTENSION = Text("the extension names no format; use one of {known}, or give the format", "розширення не визначає формату; використайте одне з {known} або вкажіть формат")
MISSING_EXTRA = Text("this needs {module}, which is not installed. Run: python -m pip install {install}", "для цього потрібен {module}, який не встановлено. Виконайте: python -m pip install {install}")

# Reports
SETTINGS = Text("Settings", "Уставки")
SETTING = Text("Setting", "Уставка")
VALUE = Text("Value", "Значення")
MEANING = Text("Meaning", "Зміст")
INPUTS = Text("Inputs", "Вихідні дані")
QUANTITY = Text("Quantity", "Величина")
COEFFICIENTS = Text("Coefficients", "Коефіцієнти")
SOURCE = Text("Source", "Джерело")
WORKING = Text("Working", "Розрахунок")
TABLES = Text("Tables", "Таблиці")
CHECKS = Text("Checks", "Перевірки")
CHECK = Text("Check", "Перевірка")
LIMIT = Text("Limit", "Межа")
MARGIN = Text("Margin", "Запас")
OUTCOME = Text("Verdict", "Висновок")
NOTES = Text("Notes", "Примітки")
FIGURES = Text("Figures", "Рисунки")
FIGURE = Text("Figure {number}. {caption}", "Рисунок {number} — {caption}")
WARNING = Text("Warning: {text}", "Увага: {text}")
CHECK_WORDS = {
    True: Text("passes", "виконується", "passes"),
    False: Text("FAILS", "НЕ ВИКОНУЄТЬСЯ", "fails"),
    None: Text("not checked", "не перевірено", "not_checked"),
}
VERDICT_PASSES = Text("PASS: every check holds ({count} made).", "ПРИДАТНО: усі перевірки виконуються (проведено: {count}).")
VERDICT_FAILS = Text("FAIL: {checks}.", "НЕПРИДАТНО, не виконується: {checks}.")
VERDICT_OPEN = Text("INCOMPLETE: no check fails, but these could not be made: {checks}.", "НЕПОВНО: порушень немає, але не вдалося перевірити: {checks}.")
VERDICT_NO_CHECKS = Text("Calculated. There is nothing here to pass or fail.", "Розраховано. Перевірок цей розрахунок не містить.")
MADE_BY = Text("Calculated by {name} {version}.", "Розраховано програмою {name} {version}.")
FIRST_ROWS = Text("These are the first {shown} of {count} rows. The JSON and xlsx forms have them all.", "Наведено перші {shown} рядків із {count}. Усі рядки є у форматах JSON і xlsx.")
NO_SUCH_FIGURE = Text("there is no figure {got}; this result has: {known}", "рисунка {got} немає; цей результат має: {known}")
NO_TABLE = Text("{format} holds tables, and this result has none; choose text, json, markdown, html or docx", "{format} містить таблиці, а цей результат їх не має; виберіть text, json, markdown, html або docx")

# Commands
HELP_CASE = Text("a TOML case file, or a stored JSON result", "файл вихідних даних TOML або збережений результат JSON")
HELP_EXAMPLE = Text("print a commented case file to start from", "вивести зразок файлу вихідних даних із коментарями")
HELP_FORMAT = Text("the format; by default, that of the output's extension", "формат; типово визначається розширенням вихідного файлу")
HELP_OUTPUT = Text("write to this file instead of the screen", "записати у цей файл замість екрана")
HELP_LANG = Text("the language", "мова")
HELP_EXIT = Text("Exit status: 0 when no check fails, 1 when one does, 2 for bad input.", "Код завершення: 0 — порушень немає, 1 — перевірка не виконується, 2 — помилка у вихідних даних.")
NEEDS_OUTPUT = Text("{format} cannot go to the screen; add --output FILE.{format}", "{format} неможливо вивести на екран; додайте --output ФАЙЛ.{format}")
OUTPUT_IS_INPUT = Text("is an input too, and would be lost; choose another --output", "є також вхідним файлом і був би втрачений; виберіть інший --output")
INTERNAL_ERROR = Text("internal error: {cause}. Please report it, with the input", "внутрішня помилка: {cause}. Будь ласка, повідомте про неї, додавши вихідні дані")

# Said by both differential calculators
INSTALLED = Text("Installed", "Чинна")
RECOMMENDED = Text("We would choose", "Рекомендована")
AUDIT = Text("The installed settings beside the ones that we would choose", "Чинні уставки поряд із рекомендованими")
AUDITED = Text("This is an audit: the settings below are the installed ones, and the checks are of them.", "Це перевірка чинних уставок: нижче наведено й перевірено саме їх.")
NO_MINIMUM = Text("The case gives no minimum fault current. Add min under faults, or min_short_circuit_power under grid.", "Не задано мінімального струму КЗ. Додайте min у faults або min_short_circuit_power у grid.")
SENSITIVITY_ON = Text("Sensitivity on {bus}", "Чутливість до КЗ на {bus}")
NO_FAULT_CURRENTS = Text("The case lacks the fault currents. Give faults or grid.", "Бракує струмів КЗ. Задайте faults або grid.")
AS_GIVEN = Text("as given", "як задано")
REQUIRED_SENSITIVITY = Text("Required sensitivity", "Потрібний коефіцієнт чутливості")
CT_ERROR = Text("CT error ε", "Похибка ТС ε")
INSTALLED_SETTINGS = Text("Installed", "Чинні уставки")
TURNS = Text("Turns, {side}", "Витки, {side}")

# Fleets
HELP_CASE_OR_TABLE = Text("a TOML case file, a .csv or .xlsx table of a fleet, or a stored JSON result", "файл вихідних даних TOML, таблиця парку .csv чи .xlsx або збережений результат JSON")
HELP_TEMPLATE = Text("write a fleet table to start from", "записати шаблон таблиці парку")
COLUMNS = {
    "voltage": Text("{side} voltage", "Напруга {side}"),
    "power": Text("{side} power", "Потужність {side}"),
    "ct": Text("{side} CT", "ТС {side}"),
    "ct_class": Text("{side} CT class", "Клас ТС {side}"),
    "ct_burden": Text("{side} CT burden", "Навантаження ТС {side}"),
    "ct_resistance": Text("{side} CT resistance", "Опір ТС {side}"),
    "ct_lead_resistance": Text("{side} CT lead resistance", "Опір проводів ТС {side}"),
    "earthing": Text("{side} earthing", "Заземлення нейтралі {side}"),
    "uk0": Text("uk0", "uк0"),
    "uk0_pair": Text("uk0 {pair}", "uк0 {pair}"),
    "source": Text("{side} source: {what}", "Джерело {side}: {what}"),
    "uk": Text("uk", "Uк"),
    "uk_pair": Text("uk {pair}", "Uк {pair}"),
    "loss_pair": Text("Load loss {pair}", "Втрати КЗ {pair}"),
    "location": Text("Tap{n} location", "Розташування РПН{n}"),
    "steps": Text("Tap{n} steps", "Кількість ступенів РПН{n}"),
    "step": Text("Tap{n} step", "Крок РПН{n}"),
    "max": Text("{side} fault max", "Струм КЗ {side} макс"),
    "min": Text("{side} fault min", "Струм КЗ {side} мін"),
    "referred_to": Text("{side} fault referred to", "Струм КЗ {side} приведено до"),
    "grid_voltage": Text("Grid voltage", "Напруга системи"),
}
AS_IT_IS = Text("{name}", "{name}")
FLEET = Text("Settings and margins", "Уставки й запаси")
REMARKS = Text("Errors, failed checks and warnings", "Помилки, порушені умови та застереження")
ROW = Text("Row", "Рядок")
ROWS = Text("Rows", "Рядки")
PASSES = Text("Passes", "Придатно")
MARGIN_OF = Text("Margin: {check}", "Запас: {check}")
FAILED_CHECKS = Text("Failed checks", "Порушені умови")
WARNINGS = Text("Warnings", "Застереження")
ERROR = Text("Error", "Помилка")
BAD_INPUT = Text("BAD INPUT", "ПОМИЛКА В ДАНИХ", "bad_input")
BAD_ROWS = Text("Rows with bad input", "Рядки з помилками в даних")
FAILING_ROWS = Text("Rows that fail a check", "Рядки з порушеними умовами")
INCOMPLETE_ROWS = Text("Rows with a check not made", "Рядки з непроведеною перевіркою")
INCOMPLETE_REASON = Text("Rows that lack the data for a check: {count}.", "Рядків, яким бракує даних для перевірки: {count}.")
FLEET_SUMMARY = Text("Transformers: {count}. Pass: {passing}. Fail: {failing}. Not fully checked: {unsure}. Bad input: {bad}.", "Трансформаторів: {count}. Придатно: {passing}. Непридатно: {failing}. Перевірено не повністю: {unsure}. З помилками в даних: {bad}.")
ROWS_WITH_WARNINGS = Text("Rows with warnings of their own, listed in the table of remarks: {count}.", "Рядків із власними застереженнями, наведеними в окремій таблиці: {count}.")
IN_CELL = Text("row {row}, column {column}: {problem}", "рядок {row}, стовпець {column}: {problem}")
NO_TITLE = Text("{got} stands in a column with no title. Add the title; or, if a decimal comma has split a number, put the number in quotes", "{got} стоїть у стовпці без заголовка. Додайте заголовок або, якщо число розділила десяткова кома, візьміть його в лапки")
UNKNOWN_COLUMN = Text("unknown column; to have it ignored, start its title with #. {hint}", "невідомий стовпець; щоб його пропустити, почніть заголовок із #. {hint}")
MISSING_COLUMNS = Text("the header lacks these columns: {names}; add them", "у заголовку бракує стовпців: {names}; додайте їх")
NO_HEADER = Text("has no header row with columns such as {names}; the template command writes one", "не має рядка заголовка зі стовпцями на зразок {names}; його створює команда template")
NO_ROWS = Text("has a header but no rows; add a row for each transformer", "має заголовок, але не має рядків; додайте рядок для кожного трансформатора")
TOO_MANY_ROWS = Text("is past the limit of {rows} rows or {columns} columns; split it", "перевищує межу в {rows} рядків або {columns} стовпців; розділіть таблицю")
WORKBOOK_TOO_BIG = Text("unpacks to more than the limit of {limit} MB; split it, or save it as CSV", "після розпакування перевищує межу {limit} МБ; розділіть книгу або збережіть як CSV")
BROKEN_CSV = Text("row {row} has a quotation mark that is not closed; close or remove it", "у рядку {row} є незакриті лапки; закрийте або вилучіть їх")
BROKEN_WORKBOOK = Text("is not a whole .xlsx workbook ({cause}); save it again from Excel", "не є цілою книгою .xlsx ({cause}); збережіть її в Excel знову")
OLD_WORKBOOK = Text("is an old .xls workbook, or has a password; save it as a plain .xlsx", "є книгою старого формату .xls або має пароль; збережіть її як звичайну .xlsx")
SEVERAL_SHEETS = Text("has a fleet table on several sheets ({names}); keep one, or hide the others", "має таблицю парку на кількох аркушах ({names}); залиште один або приховайте решту")
UNUSABLE = {
    "formula": Text("the formula {got} has no stored value; open the file in Excel and save it, or type the value", "формула {got} не має збереженого значення; відкрийте файл в Excel і збережіть його або введіть значення"),
    "error": Text("holds Excel's error {got}; correct the formula", "містить помилку Excel {got}; виправте формулу"),
    "date": Text("{got} is a date: Excel has turned the value into one. Set the cell's format and type it again", "{got} є датою: Excel перетворив на неї значення. Задайте формат клітинки й введіть його знову"),
}

# Sources and earthing
SOURCES = Text("Sources", "Джерела живлення")
Z0_OVER_Z1 = Text("Z0/Z1 ratio", "Відношення Z0/Z1")
ALONE = Text("May be the only source", "Може бути єдиним джерелом")
RADIAL = Text("No other side has a source", "Інші сторони не мають джерел")
EARTHING = Text("Earthing of the neutral", "Заземлення нейтралі")
UK0 = Text("Zero-sequence short-circuit voltage", "Напруга КЗ нульової послідовності")
NEEDS_EARTHING = Text('needs "solid", "isolated" or a resistance, such as "20 ohm"; got {got}', 'потрібно вказати "solid", "isolated" або опір, наприклад "20 Ом"; отримано {got}')
NO_NEUTRAL = Text('the vector group gives this winding no neutral to earth; write it with N, as in "YNd11" or "Dyn11", or leave earthing out', 'за групою з\'єднання ця обмотка не має виведеної нейтралі; запишіть її з N, як у "YNd11" чи "Dyn11", або вилучіть earthing')
ONE_NEUTRAL = Text("an autotransformer has one neutral, but its two sides give different earthing; give it once", "автотрансформатор має одну нейтраль, але для двох його сторін задано різне заземлення; задайте його один раз")
SOURCE_WITH_FAULTS = Text("cannot go with faults, whose currents describe infeed from HV alone; give the HV source under grid instead of faults", "несумісне з faults, де струми відповідають живленню лише від ВН; задайте джерело ВН у grid замість faults")
RADIAL_WITH_SOURCES = Text("says that this is the only source, but the case has another; remove radial, or the other source", "означає, що це єдине джерело, але задано ще одне; вилучіть radial або інше джерело")
ONLY_SOURCE = Text("is false, but the case has no other source, so nothing would feed a fault; add the other source, or remove alone", "дорівнює false, але інших джерел немає, тож КЗ нічим живити; додайте інше джерело або вилучіть alone")
GRID_NEEDS_UK = Text('is missing, and fault currents from a grid or a source need it; add it, such as "{example}"', 'відсутній, а для струмів КЗ від системи чи джерела він потрібен; додайте його, наприклад "{example}"')
GRID_FAR_FROM_HV = Text("{grid} is far from the {side} winding's {rated}; give the line voltage of the source on the {side} side", "{grid} дуже відрізняється від напруги обмотки {side} ({rated}); вкажіть лінійну напругу джерела на стороні {side}")
SCOPE = Text("Scope of the verdict", "Межі висновку")
SCOPE_LINE = Text("{label}: {items}.", "{label}: {items}.")
NOT_PRINTED = Text("This table is too long to print. The JSON and xlsx forms have it.", "Ця таблиця задовга для друку. Вона є у форматах JSON і xlsx.")
BAD_FREQUENCY = Text("gives the system frequency as {got} Hz; it must be 50 or 60 Hz", "вказує частоту мережі {got} Гц; має бути 50 або 60 Гц")
BROKEN_CFF = Text("lacks its CFG or DAT section, so it is truncated or no .cff; export the record again", "не має розділу CFG або DAT, отже обрізаний або не є .cff; експортуйте осцилограму знову")
BROKEN_CFG = Text("the configuration is truncated or inconsistent ({cause}); export the record again", "конфігурація обрізана або неузгоджена ({cause}); експортуйте осцилограму знову")
BROKEN_DAT = Text("the .dat data cannot be read ({cause}); export the record again", "неможливо прочитати дані .dat ({cause}); експортуйте осцилограму знову")
CHANNEL_COUNTS = Text("the channel counts on line 2 do not add up, or the file is truncated; export the record again", "кількості каналів у рядку 2 не узгоджуються, або файл обрізано; експортуйте осцилограму знову")
NEEDS_CFG = Text("is not a COMTRADE record; give its .cfg or .cff file", "не є осцилограмою COMTRADE; вкажіть її файл .cfg або .cff")
RECORD_TOO_LONG = Text("is past the limit of {samples} samples, or of {values} values in all; export a shorter part", "перевищує межу в {samples} відліків або {values} значень загалом; експортуйте коротший фрагмент")
SAMPLE_COUNT = Text("the .dat data has {found} samples, but the configuration promises {promised}; the record is truncated or inconsistent, so export it again", "дані .dat мають відліків: {found}, а в конфігурації вказано {promised}; осцилограма обрізана або неузгоджена, експортуйте її знову")
SHORT_LINE = Text("line {line} of the .dat data does not have the {count} values that the configuration promises; the record is truncated or inconsistent", "рядок {line} даних .dat не має {count} значень, указаних у конфігурації; осцилограма обрізана або неузгоджена")
TIME_NOT_RISING = Text("the samples' numbers or times do not follow on; the record is inconsistent, so export it again", "номери або моменти відліків ідуть не підряд; осцилограма неузгоджена, експортуйте її знову")
