"""Every sentence of backupcentral that a user reads, in English and Ukrainian."""

from relaycore._kit import Text

# fmt: off

TITLE = Text("Centralised backup protection of a switchyard", "Централізований резервний захист відкритого розподільного пристрою")
EVALUATE_TITLE = Text("Trip decisions of the centralised backup", "Рішення централізованого резервного захисту")
EXPLAIN_TITLE = Text("Snapshot {number}: why the backup did what it did", "Знімок {number}: пояснення дії резервного захисту")
STUDY_TITLE = Text("The backup schemes against simulated faults", "Випробування резервних захистів на моделі")
HELP_CALC = Text("each line's settings and sensitivities", "уставки й чутливість для кожної лінії")
HELP_EVALUATE = Text("trip decisions for phasor snapshots", "рішення про вимкнення за знімками векторів")
HELP_SNAPSHOTS = Text("a JSON Lines file of snapshots", "файл знімків у форматі JSON Lines")
HELP_EXPLAIN = Text("show every signal of this snapshot, counted from 1", "показати всі сигнали цього знімка, рахуючи від 1")
HELP_STUDY = Text("simulate faults and score the schemes", "змоделювати КЗ й оцінити захисти")
HELP_PAIRS = Text("how many pairs of open breakers to try", "скільки пар вимкнених вимикачів перевірити")
HELP_SEED = Text("the seed of the random choices", "початкове число для випадкового вибору")

# Sources
BUNKO = Text("Bunko, on centralised backup, eq. {eq}", "Бунько, про централізовані резервні захисти, формула {eq}")
BUNKO_RANGE = Text("the middle of Bunko's 0.3-0.4", "середина діапазону 0,3-0,4 за Буньком")
SYMMETRICAL = Text("symmetrical components", "метод симетричних складових")

# Inputs
YARD = Text("Yard", "ВРП")
LINE = Text("Line", "Лінія")
UNIT = Text("Unit", "Блок")
BREAKER = Text("Breaker", "Вимикач")
LAYOUT = Text("Layout", "Схема")
BAYS = Text("Bays", "Приєднання")
MAX_LOAD = Text("Largest load current", "Найбільший струм навантаження")
MAX_OPEN_PHASE = Text("Largest current with a phase open", "Найбільший струм у неповнофазному режимі")
DISTANCE_TIME = Text("Time of the distance protection", "Час дії дистанційного захисту")
LENGTH = Text("Length", "Довжина")
R1 = Text("Positive-sequence resistance", "Активний опір прямої послідовності")
X1 = Text("Positive-sequence reactance", "Реактивний опір прямої послідовності")
R0 = Text("Zero-sequence resistance", "Активний опір нульової послідовності")
X0 = Text("Zero-sequence reactance", "Реактивний опір нульової послідовності")
REMOTE_POWER = Text("Short-circuit power of the remote system", "Потужність КЗ віддаленої системи")
REMOTE_BUS = Text("Remote bus", "Віддалені шини")
OVERCURRENT_PICKUP = Text("Pickup of the overcurrent backup", "Струм спрацювання МСЗ")
DISTANCE_REACH = Text("Reach of the distance backup", "Опір спрацювання резервного ступеня дистанційного захисту")
ZERO_SEQUENCE_PICKUP = Text("Pickup of the zero-sequence backup", "Струм спрацювання захисту нульової послідовності")
LV_VOLTAGE = Text("LV voltage", "Напруга НН")
GENERATOR_REACTANCE = Text("Generator's reactance", "Реактивний опір генератора")
PICKUP_FACTOR = Text("Pickup over the load", "Коефіцієнт відстроювання від навантаження")
OPEN_PHASE_FACTOR = Text("Pickup over the open-phase current", "Коефіцієнт відстроювання від неповнофазного режиму")
LIVE_PHASE_FACTOR = Text("Live phase over the no-load current", "Коефіцієнт відстроювання від струму неробочого ходу")
EARTH_SHARE = Text("Earth pickup as a share of the load", "Струм спрацювання від КЗ на землю в частках навантаження")
GRADING_STEP = Text("Grading step", "Ступінь селективності")
BUSBAR_TIME = Text("Time of the busbars' own protection", "Час дії власного захисту шин")
RESET_TIME = Text("Longest gap that a timer rides through", "Найдовша перерва сигналу без скидання витримки")
TRAVEL_TIME = Text("Alarm delay, for a breaker's travel", "Затримка сигналізації на час ходу вимикача")
CHARACTERISTIC_ANGLE = Text("Lag at which a direction element is most sensitive", "Кут максимальної чутливості органа напрямку")
DIRECTION_CURRENT = Text("Least current that has a direction", "Найменший струм органа напрямку")
MEMORY_VOLTAGE = Text("Voltage under which the earlier one is used", "Напруга, нижче за яку діє пам'ять")
SEQUENCE_SHARE = Text("Least zero or negative sequence, of the load", "Поріг нульової та зворотної послідовностей у частках навантаження")
SWING_TIME = Text("Rise time above which a balanced change is a swing", "Час наростання, понад який симетрична зміна є хитанням")
PATTERN_TOLERANCE = Text("Tolerance of the pattern 1 : 0 : 1", "Допуск на співвідношення 1 : 0 : 1")
SUM_SHARE = Text("Share of the other bays' sum", "Частка суми струмів інших приєднань")
DISTINCT_BY = Text("Least difference that tells two bays apart", "Найменша різниця, що розрізняє два приєднання")
OVERCURRENT_FACTOR = Text("Overcurrent backup over the load", "Струм МСЗ у частках навантаження")
DISTANCE_FACTOR = Text("Load impedance over the distance reach", "Відношення опору навантаження до опору спрацювання")
ZERO_SEQUENCE_FACTOR = Text("Zero-sequence backup over the load", "Струм захисту нульової послідовності в частках навантаження")
ADVISED_SENSITIVITY = Text("Sensitivity under which to warn", "Чутливість, нижче за яку дається застереження")

# Settings and sensitivities
OF_ZONE = Text("{zone}. {what}", "{zone}. {what}")
SETTINGS = {
    "pickup": Text("Pickup", "Струм спрацювання"),
    "open_phase_pickup": Text("Pickup with a phase open", "Струм спрацювання в неповнофазному режимі"),
    "live_phase": Text("Current of a live phase", "Струм контролю ввімкненої фази"),
    "delay": Text("Delay", "Витримка часу"),
    "earth_pickup": Text("Least change for an earth fault", "Найменший приріст струму за КЗ на землю"),
    "overcurrent_pickup": OVERCURRENT_PICKUP,
    "distance_reach": DISTANCE_REACH,
    "zero_sequence_pickup": ZERO_SEQUENCE_PICKUP,
}
CENTRALISED = {
    "directional": Text("directional", "спрямований", "directional"),
    "earth_ratio": Text("earth ratio", "за відношенням струмів", "earth_ratio"),
    "current_sum": Text("current sum", "за сумою струмів", "current_sum"),
}
SCHEMES = {
    **CENTRALISED,
    "vote": Text("two out of three", "два з трьох", "vote"),
    "overcurrent": Text("overcurrent", "МСЗ", "overcurrent"),
    "distance": Text("distance", "дистанційний", "distance"),
    "zero_sequence": Text("zero sequence", "нульової послідовності", "zero_sequence"),
}
FAULTS = {
    "earth": Text("earth", "однофазне", "earth"),
    "two_phase": Text("two-phase", "двофазне", "two_phase"),
    "two_phase_earth": Text("two-phase to earth", "двофазне на землю", "two_phase_earth"),
    "three_phase": Text("three-phase", "трифазне", "three_phase"),
}
FAULT_IMPEDANCES = {"two_phase": Text("|Z1| to the far end", "|Z1| до кінця лінії"), "earth": Text("|2·Z1 + Z0| to the far end", "|2·Z1 + Z0| до кінця лінії")}
FAULT_CURRENTS = {"two_phase": Text("Two-phase fault at the far end", "Струм двофазного КЗ в кінці лінії"), "earth": Text("Earth fault at the far end", "Струм однофазного КЗ в кінці лінії")}
FAR_END = Text("the line and all other bays in parallel behind it, with the far breaker open, and the strongest unit off if there are several; a remote system's Z0 is taken as its Z1", "лінія та всі інші приєднання паралельно за нею, за вимкненого віддаленого вимикача й без найпотужнішого блока, якщо їх кілька; Z0 віддаленої системи прийнято рівним Z1")
SCHEME = Text("Protection", "Захист")
FAULT = Text("Fault", "Вид КЗ")
SENSITIVITY = Text("Sensitivity", "Чутливість")
SENSITIVITIES = Text("Sensitivity to a metallic fault at the far end, beside that of traditional backup", "Чутливість до металевого КЗ в кінці лінії порівняно з традиційними резервними захистами")
QUOTIENT = Text("{above} / {below}", "{above} / {below}")
RELIABILITY = Text("Failure probabilities, if each protection fails on its own with probability q", "Імовірності відмов, якщо кожен захист відмовляє незалежно з імовірністю q")
RELIABILITY_COLUMNS = {
    "single": Text("One protection, q", "Один захист, q"),
    "duplicated_no_trip": Text("Duplicated: no trip, q²", "Дублювання: неспрацювання, q²"),
    "duplicated_false_trip": Text("Duplicated: false trip, 2q − q²", "Дублювання: хибна дія, 2q − q²"),
    "two_of_three": Text("Two out of three: either, 3q² − 2q³", "Два з трьох: обидва види, 3q² − 2q³"),
}

# The diagram
DIAGRAM = Text("The yard", "Схема ВРП")
TRIP_DIAGRAM = Text("Snapshot {number}: the breakers that any scheme trips", "Знімок {number}: вимикачі, які вимикає хоча б один захист")
CLOSED = Text("Closed", "Увімкнений")
OPEN = Text("Open", "Вимкнений")
TRIPPED = Text("Tripped", "Вимикається захистом")

# Decisions
DECISIONS = Text("The lines that each scheme trips", "Лінії, які вимикає кожен захист")
SNAPSHOT = Text("Snapshot", "Знімок")
TIME = Text("Time", "Час")
BUSBARS = Text("Busbars", "Шини")
ANY_BREAKERS = Text("Breakers, by any scheme", "Вимикачі, усі захисти")
BREAKERS_OF = Text("Breakers, {scheme}", "Вимикачі, {scheme}")
ALARMS_COLUMN = Text("Alarms", "Сигнали несправності")
EVALUATED = Text("Snapshots: {count}. With a trip: {tripping}.", "Знімків: {count}. Із вимкненням: {tripping}.")
TRIPS = Text('"{scheme}" trips {zones} by {breakers}.', "Захист «{scheme}» вимикає {zones} вимикачами {breakers}.")
TRIPS_NOTHING = Text('"{scheme}" trips nothing.', "Захист «{scheme}» нічого не вимикає.")
SIGNALS_CAPTION = Text("The signals, with the phases in which each is true", "Сигнали та фази, у яких вони істинні")
SIGNAL_COLUMNS = {
    "zone": Text("Zone", "Зона"),
    "scheme": SCHEME,
    "state": Text("State", "Стан"),
    "true": Text("Conditions that hold", "Виконані умови"),
    "false": Text("Conditions that do not", "Невиконані умови"),
    "blocked_by": Text("Blocked by", "Блокування"),
}
STATES = {"trips": Text("trips", "вимикає", "trips"), "waits": Text("times its delay", "відлічує витримку", "waits"), "holds": Text("no trip", "не діє", "holds")}
IN_PHASES = Text("{signal} ({phases})", "{signal} ({phases})")
SIGNALS = {
    "inward": Text("power flows in", "потужність у зону"),
    "above_pickup": Text("above the pickup", "струм понад уставку"),
    "earth_fault_elsewhere": Text("an earth fault elsewhere", "КЗ на землю поза зоною"),
    "power_swing": Text("a power swing", "хитання"),
    "unit_fault": Text("a fault behind a unit's transformer", "КЗ за трансформатором блока"),
    "voltage_lost": Text("loss of voltage", "несправність кіл напруги"),
    "fault_outside_busbar": Text("a fault outside the busbar", "КЗ поза шинами"),
    "earth_pattern": Text("a unit shows 1 : 0 : 1", "блок показує 1 : 0 : 1"),
    "changed_most": Text("the largest change", "найбільший приріст струму"),
    "above_earth_pickup": Text("change above the pickup", "приріст понад уставку"),
    "open_pole": Text("an open pole", "вимкнена фаза"),
    "balanced": Text("balanced currents", "симетричні струми"),
    "busbar_fault": Text("a busbar fault", "КЗ на шинах"),
    "carries_the_sum": Text("carries the others' sum", "дорівнює сумі інших"),
    "distinct": Text("clearly the largest", "виразно найбільший"),
    "two_phases": Text("in two phases or more", "щонайменше у двох фазах"),
    "inside_mho": Text("the loop opposite is within reach", "опір протилежної петлі в зоні"),
    "above_load": Text("above the load", "струм понад навантаження"),
    "earth_fault_ahead": Text("an earth fault ahead", "КЗ на землю в напрямку лінії"),
    "above_zero_sequence_pickup": Text("3·I0 above the pickup", "3·I0 понад уставку"),
}
ALARMS = {
    "position_relays": Text("the position relays of {item} agree", "реле положення {item} дають однаковий сигнал"),
    "open_but_carrying": Text("{item} is open but carries current", "{item} вимкнений, але проводить струм"),
    "current_circuit": Text("the currents round {item} do not add up", "струми навколо {item} не збалансовані"),
    "voltage_circuit": Text("the voltage of {item} is lost", "немає напруги {item}"),
}

# The study
STATES_OF_YARD = Text("States of the yard", "Стани ВРП")
STUDIED = Text("Events simulated: {count}, in {scenes} states of the yard.", "Змодельовано подій: {count}, станів ВРП: {scenes}.")
SCORED = Text('"{scheme}": cleared {cleared}, missed {missed}, false trips {false}.', "Захист «{scheme}»: вимкнено КЗ {cleared}, пропущено {missed}, хибних вимкнень {false}.")
ALL_EVENTS = Text("all", "усі", "all")
OHMS = Text("{ohms}", "{ohms}")
OPEN_COUNT = Text("{count} open", "вимкнено: {count}")
CONDITIONS = {
    "heavy": Text("heavy load", "велике навантаження", "heavy"),
    "light": Text("light load", "мале навантаження", "light"),
    "transit": Text("transit, units off", "транзит без блоків", "transit"),
    "parallel": Text("two lines to one bus", "дві лінії до одних шин", "parallel"),
    "open_pole": Text("a line on two phases", "лінія на двох фазах", "open_pole"),
    "no_voltage": Text("voltage circuits lost", "немає кіл напруги", "no_voltage"),
}
EVENT_KINDS = {
    "line": Text("line faults", "КЗ на лініях", "line"),
    "busbar": Text("busbar faults", "КЗ на шинах", "busbar"),
    "unit": Text("behind a unit", "КЗ за блоком", "unit"),
    "open_pole": Text("a pole opens", "вимкнення фази", "open_pole"),
    "swing": Text("power swing", "хитання", "swing"),
    "load": Text("load", "навантаження", "load"),
}
SCORE_TABLES = {
    "scores": Text("Scores", "Підсумки"),
    "by_condition": Text("By condition", "За режимом"),
    "by_resistance": Text("By fault resistance, at heavy and light load", "За перехідним опором, за великого й малого навантаження"),
    "by_open_breakers": Text("By open breakers, at heavy and light load", "За кількістю вимкнених вимикачів, за великого й малого навантаження"),
    "by_zone": Text("By kind of event, at heavy and light load", "За видом події, за великого й малого навантаження"),
    "false_trips": Text("The events with a false trip", "Події з хибним вимкненням"),
    "misses": Text("The faults that were missed", "Пропущені КЗ"),
}
SCORE_COLUMNS = {
    "events": Text("Events", "Події"),
    "scheme": SCHEME,
    "cleared": Text("Cleared", "Вимкнено"),
    "missed": Text("Missed", "Пропущено"),
    "cleared_share": Text("Share cleared", "Частка вимкнених"),
    "false_trips": Text("False trips", "Хибних вимкнень"),
}
EVENT_COLUMNS = {
    "scheme": SCHEME,
    "condition": Text("Condition", "Режим"),
    "open_breakers": Text("Open", "Вимкнені"),
    "where": Text("Where", "Місце"),
    "fault": FAULT,
    "phases": Text("Phases", "Фази"),
    "place": Text("Along the line", "Від початку лінії"),
    "resistance": Text("Resistance", "Опір"),
}

# Notes
RECONSTRUCTION = Text("Bunko gives the settings and eqs. 1, 5 and 6. The negations in those equations, the earth-fault block, the busbar zones, the rules of earth ratio and current sum, and the models of the distance and zero-sequence backups are our reconstruction, not his.", "Бунько наводить уставки та формули 1, 5 і 6. Заперечення в цих формулах, блокування за КЗ на землю, зони шин, правила захистів за відношенням і за сумою струмів, а також моделі дистанційного захисту й захисту нульової послідовності є нашою реконструкцією, а не його.")
TRADITIONAL_ASSUMED = Text("The traditional backup's settings follow our unconfirmed rules. Give a line's real overcurrent_pickup, distance_reach and zero_sequence_pickup to replace them.", "Уставки традиційних резервних захистів визначено за нашими непідтвердженими правилами. Щоб їх замінити, задайте для лінії справжні overcurrent_pickup, distance_reach і zero_sequence_pickup.")
UNIT_NO_LOAD_ASSUMED = Text("A unit with no no_load_current is taken to draw 1 % of its rated current. That is our unconfirmed default.", "Для блока без no_load_current прийнято 1 % номінального струму. Це наше непідтверджене типове значення.")
BUSBAR_SETTINGS = Text("A busbar takes the pickup of the most loaded line. That rule is ours.", "Для шин прийнято струм спрацювання найбільш навантаженої лінії. Це наше власне правило.")
NO_NETWORK_DATA = Text("The sensitivities are not calculated, as the case lacks {keys}.", "Чутливість не розраховано, бо не задано {keys}.")
NO_INFEED = Text("No other earthed source feeds {line} from this yard, so its sensitivities are not calculated.", "Лінію {line} не живить жодне інше заземлене джерело цього ВРП, тому її чутливість не розраховано.")
WEAK = Text("{line}, {scheme}, {fault}", "{line}, {scheme}, {fault}")
LOW_SENSITIVITY = Text("The sensitivity is under {limit} for: {cases}.", "Чутливість менша за {limit} для: {cases}.")
OPEN_PHASE = Text("Some bay has exactly two live phases, so the open-phase pickup applies.", "Одне з приєднань має струм рівно у двох фазах, тому діє уставка неповнофазного режиму.")
ALARMED = Text("Supervision finds that {alarms}. Decisions that rest on those signals may be wrong.", "Контроль справності виявив: {alarms}. Рішення, що спираються на ці сигнали, можуть бути хибними.")
TIMED = Text("The snapshots have times, so each scheme trips only once it has run out its delay.", "Знімки мають моменти часу, тому кожен захист діє лише після відліку своєї витримки.")
UNTIMED = Text("The snapshots have no times, so each is taken as an event of its own that outlasts every delay.", "Знімки не мають моментів часу, тому кожен вважається окремою подією, довшою за всі витримки.")
FALSE_TRIPS_FOUND = Text("Some events trip a healthy zone. See the table of false trips.", "За деяких подій вимикається непошкоджена зона. Див. таблицю хибних вимкнень.")
STUDY_ASSUMPTIONS = Text("The study uses steady phasors and perfect CTs, with no coupling between lines, and both ends of a faulted line stay closed. A fault is a scheme's duty only if the yard can feed it. Only the directional scheme covers busbars, so their faults count for it alone, and the vote never clears one. Pairs of open breakers: up to {pairs}; seed {seed}.", "Дослідження використовує усталені вектори та ідеальні ТС без взаємоіндукції ліній; обидва кінці пошкодженої лінії лишаються ввімкненими. КЗ зараховується захисту, лише якщо ВРП може його живити. Шини захищає лише спрямований захист, тому КЗ на них зараховано тільки йому, а мажорування їх не вимикає. Пар вимкнених вимикачів: до {pairs}; початкове число {seed}.")

# Errors
RING_BAYS = Text("a {layout} has {count} bays, not {got}; list them round the ring", "схема {layout} має {count} приєднань, а не {got}; перелічіть їх по кільцю")
STRING_BAYS = Text("a {layout} yard needs two strings or more, of {size} bays each; got {got} bays", "схема {layout} потребує щонайменше двох ланцюжків по {size} приєднання; задано {got}")
BAYS_REPEAT = Text("name each bay once, and none as the busbars {busbars}", "назвіть кожне приєднання один раз і не так, як шини {busbars}")
BREAKERS_OR_LAYOUT = Text("give either breakers, or layout and bays, not both", "задайте або breakers, або layout і bays, але не разом")
NEEDS_TWO_NODES = Text('needs two different nodes, such as ["T1", "W1"]', 'потрібні два різні вузли, наприклад ["T1", "W1"]')
NO_LOAD_ABOVE_LOAD = Text("must be below max_load_current; check the units", "має бути меншим за max_load_current; перевірте одиниці")
NEEDS_STAR_DELTA = Text('a unit needs a star-delta step-up transformer, such as "YNd11"; got {got}', 'блоку потрібен підвищувальний трансформатор зірка-трикутник, наприклад "YNd11"; отримано {got}')
YARD_TOO_BIG = Text("is past the limit of {nodes} nodes or {breakers} breakers; describe one yard", "перевищує межу в {nodes} вузлів або {breakers} вимикачів; опишіть один ВРП")
UNKNOWN_NODE = Text('unknown node "{node}": it is no line, no unit, and no busbar that joins breakers. {hint}', 'невідомий вузол "{node}": це не лінія, не блок і не шини, що з\'єднують вимикачі. {hint}')
BAY_WITHOUT_BREAKER = Text("this bay has no breaker; join it to the yard, or remove it", "це приєднання не має вимикача; приєднайте його до ВРП або вилучіть")
LINE_AND_UNIT = Text("is a line's name too; give each bay its own", "є також назвою лінії; дайте кожному приєднанню власну")
LV_ABOVE_YARD = Text("must be below the yard's voltage; check the units", "має бути нижчою за напругу ВРП; перевірте одиниці")
NEEDS_SIGNAL = Text("needs true or false (1 or 0); got {got}", "потрібно true або false (1 або 0); отримано {got}")
ONE_FOR_EACH_BREAKER = Text("inward and is_open each need one signal for every breaker", "inward та is_open повинні мати по одному сигналу для кожного вимикача")
NEEDS_TIMES = Text("needs one rising time for each sample of the signal", "потрібні моменти часу за зростанням, по одному на кожен відлік сигналу")
UNKNOWN_NAME = Text("is unknown in this yard's snapshots. {hint}", "невідомо у знімках цього ВРП. {hint}")
MISSING = Text("is missing; add it", "не задано; додайте")
NEEDS_THREE_PHASORS = Text("needs a phasor for each of the phases A, B and C; got {got}", "потрібен вектор для кожної з фаз A, B і C; отримано {got}")
BAD_PHASOR = Text("phase {phase} needs [magnitude, degrees], both finite and the first not negative; got {got}", "для фази {phase} потрібно [модуль, градуси], обидва скінченні, а модуль невід'ємний; отримано {got}")
NEEDS_SECONDS = Text("needs a number of seconds, not negative; got {got}", "потрібна невід'ємна кількість секунд; отримано {got}")
NEEDS_RELAYS = Text("needs [closed, open], each true or false; got {got}", "потрібно [увімкнено, вимкнено], кожне true або false; отримано {got}")
IN_SNAPSHOT = Text("snapshot on line {line}: {key}: {problem}", "знімок у рядку {line}: {key}: {problem}")
BROKEN_LINE = Text("line {line} is not valid JSON ({cause}); write one whole snapshot on each line", "рядок {line} не є коректним JSON ({cause}); пишіть по одному цілому знімку в рядку")
TOO_MANY_SNAPSHOTS = Text("is past the limit of {limit} snapshots; split it", "перевищує межу в {limit} знімків; розділіть файл")
NO_SNAPSHOTS = Text("there are no snapshots; give one at least", "знімків немає; задайте принаймні один")
TIMES_IN_ALL = Text("must rise from each snapshot to the next, or be left out of them all", "має зростати від знімка до знімка або бути відсутнім в усіх")
NO_SUCH_SNAPSHOT = Text("there is no snapshot {got}; give a number from 1 to {count}", "знімка {got} немає; вкажіть номер від 1 до {count}")
STUDY_NEEDS = Text("the study needs the network's data; add {keys}", "для дослідження потрібні дані мережі; додайте {keys}")
NO_SOLUTION = Text("OpenDSS finds no solution for this yard; check its impedances", "OpenDSS не знаходить розв'язку для цього ВРП; перевірте опори")
LAYOUT_WORDS = {
    "quadrangle": Text("quadrangle", "чотирикутник", "quadrangle"),
    "hexagon": Text("hexagon", "шестикутник", "hexagon"),
}
