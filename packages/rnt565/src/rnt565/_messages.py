"""Every sentence of rnt565 that a user reads, in English and Ukrainian."""

from relaycore._kit import Text

# fmt: off

TITLE = Text("RNT-565 transformer differential protection", "Диференційний захист трансформатора на реле РНТ-565")
TITLE_OF = Text("RNT-565 transformer differential protection, {method} method", "Диференційний захист трансформатора на реле РНТ-565, {method} методика")
FLEET_TITLE = Text("RNT-565 turns for a fleet, {method} method", "Витки РНТ-565 для парку трансформаторів, {method} методика")
COMPARE_TITLE = Text("RNT-565: the classic and the improved method", "РНТ-565: класична й удосконалена методики")
HELP_CALC = Text("choose or audit the turns, and check them", "вибрати або перевірити кількість витків")
HELP_COMPARE = Text("show the two methods side by side", "порівняти дві методики")
HELP_METHOD = Text("the method; classic unless the case says otherwise", "методика; classic, якщо у вихідних даних не вказано іншої")

# Sources
KOVALOV = Text("Kovalov, on RNT relays, eq. {eq}", "Ковальов, про реле РНТ, формула {eq}")
CLASSIC = Text("the classic method", "класична методика")
NO_DATA_SHEET = Text("unconfirmed: we have seen no data sheet", "не підтверджено: паспорта реле ми не бачили")

# Inputs
METHOD = Text("Method", "Методика")
MARGIN = Text("Margin over the unbalance", "Коефіцієнт відстроювання від небалансу")
INRUSH_FACTOR = Text("Margin over the rated current, for inrush", "Коефіцієнт відстроювання від кидка струму намагнічування")
IMPROVED_FACTOR = Text("Inrush factor of the improved method", "Коефіцієнт відстроювання удосконаленої методики")
OPERATING = Text("Ampere-turns that operate the relay", "МРС спрацювання реле, ампер-витки")
RELAY_PICKUP = Text("Relay pickup of the improved method", "Струм спрацювання реле за удосконаленою методикою")
SECONDARY_FAULT = Text("{side} arm's current in a three-phase external fault", "Струм плеча {side} за трифазного зовнішнього КЗ")
CT_CONNECTIONS = Text("CT connections", "Схеми з'єднання ТС")
HARDWARE = Text("The relay's windings", "Обмотки реле")
WORKING_MIN = Text("Fewest working turns", "Найменша кількість витків робочої обмотки")
WORKING_MAX = Text("Most working turns", "Найбільша кількість витків робочої обмотки")
BALANCING_MAX = Text("Most turns of a balancing winding", "Найбільша кількість витків зрівнювальної обмотки")

# Steps
AS_SET = Text("{what}", "{what}")
BEFORE_ROUNDING = Text("{what}, before the turns are rounded", "{what}, без похибки округлення витків")
IN_PASS = Text("Pass {number}. {what}", "Наближення {number}. {what}")
SCHEME_FACTOR = Text("Scheme factor, {side}", "Коефіцієнт схеми, {side}")
CT_IN = Text("CTs in {connection}, {why}", "схема з'єднання ТС — {connection}, {why}")
FROM_GROUP = Text("from the vector group", "за групою з'єднання трансформатора")
RATED_CURRENT = Text("Rated current on the whole transformer's power, {side}", "Номінальний струм за прохідною потужністю, {side}")
ARM_CURRENT = Text("Arm current, {side}", "Струм у плечі захисту, {side}")
MAIN_ARM = Text("Main arm", "Основне плече")
LARGEST_ARM = Text("the one with the largest current", "плече з найбільшим струмом")
UNBALANCE = Text("Unbalance for a fault on {bus}", "Струм небалансу за КЗ на {bus}")
REQUIRED_PICKUP = Text("Pickup that is needed", "Потрібний струм спрацювання")
RELAY_CURRENT = Text("Relay current at pickup", "Струм спрацювання реле")
MAIN_TURNS = Text("Main arm's turns, calculated", "Розрахункова кількість витків основного плеча")
ROUNDED_DOWN = Text("Main arm's turns, rounded down", "Витки основного плеча, округлені вниз")
BALANCED_TURNS = Text("Turns that balance the {side} arm", "Розрахункова кількість витків плеча {side}")
ROUNDED = Text("{side} turns, to the nearest", "Прийнята кількість витків плеча {side}")
TURN_ERROR = Text("Rounding error of the {side} arm", "Похибка округлення витків плеча {side}")
PICKUP_OF = Text("Pickup through the {side} arm, in HV amperes", "Струм спрацювання через плече {side}, приведений до ВН")
IMPROVED_STEPS = {
    "relay_pickup": RELAY_CURRENT,
    "secondary_fault_hv": Text("HV arm's current in a three-phase external fault", "Струм плеча ВН за трифазного зовнішнього КЗ"),
    "secondary_fault_lv": Text("LV arm's current in a three-phase external fault", "Струм плеча НН за трифазного зовнішнього КЗ"),
    "working_turns_calculated": Text("Working turns, calculated", "Розрахункові витки робочої обмотки"),
    "balancing_turns_calculated": Text("Balancing turns, calculated", "Розрахункові витки зрівнювальної обмотки"),
    "working_turns": Text("Working turns, to the nearest", "Прийняті витки робочої обмотки"),
    "balancing_turns": Text("Balancing turns, to the nearest", "Прийняті витки зрівнювальної обмотки"),
}

# Settings, tables and the figure
PICKUP = Text("Pickup in primary HV amperes", "Первинний струм спрацювання на стороні ВН")
CT_CONNECTION = Text("Connection of the {side} CTs", "Схема з'єднання ТС {side}")
COILS = {
    "working": Text("Working winding", "Робоча обмотка", "working"),
    "balancing1": Text("Balancing winding I", "Зрівнювальна обмотка I", "balancing1"),
    "balancing2": Text("Balancing winding II", "Зрівнювальна обмотка II", "balancing2"),
}
COIL_IN = Text("{coil}, carrying {arms}", "{coil}, плечі: {arms}")
COIL_OUT = Text("{coil}, left out", "{coil}, не використовується")
COIL = Text("Winding", "Обмотка")
ARMS = Text("In the arms", "У плечах")
TURNS = Text("Turns", "Витки")
WIRING = Text("For the fitter: the relay's windings", "Для монтажу: обмотки реле")
PASSES = Text("The passes of the classic method", "Наближення класичної методики")
PASS = Text("Pass", "Крок")
LARGEST_ERROR = Text("Largest Δw", "Найбільша Δw")
PICKUP_AS_SET = Text("Main arm's pickup as set", "Фактичний струм спрацювання")
HOLDS = Text("holds", "умови виконано", "holds")
DROP_A_TURN = Text("drop a turn, for {cause}", "зняти виток: {cause}", "drop_a_turn")
COMPARISON = Text("The two methods", "Порівняння методик")
OF_METHOD = Text("The {method} method: {what}", "Методика «{method}»: {what}")
CHART = Text("Net ampere-turns in an external fault, against the tap position", "Результівна МРС за зовнішнього КЗ залежно від положення перемикача")
POSITION_AXIS = Text("Tap position", "Положення перемикача")
NET_AXIS = Text("Net ampere-turns", "Результівна МРС, А·вит.")
WITH_ERROR = Text("{bus} fault, one CT {error} low", "КЗ на {bus}, похибка ТС {error}")
PERFECT_CTS = Text("{bus} fault, perfect CTs", "КЗ на {bus}, ідеальні ТС")
OPERATES = Text("The relay operates", "Спрацювання реле")

# Checks
CHECKS = {
    "inrush": Text("Margin over inrush", "Відстроювання від кидка струму"),
    "unbalance_margin": Text("Margin over unbalance", "Відстроювання від небалансу"),
    "through_fault_stability": Text("Through-fault stability", "Неспрацювання за зовнішніх КЗ"),
    "sensitivity": Text("Sensitivity", "Чутливість"),
}
ON_RELAY = Text("Obstacles to setting the turns", "Перешкоди для виставлення витків")
NOT_ON_RELAY = Text("The turns {turns} cannot be made of a working winding of {low}-{high} turns and two balancing windings of up to {balancing}. {cause}", "Витки {turns} неможливо набрати з робочої обмотки на {low}-{high} витків і двох зрівнювальних до {balancing} витків. {cause}")
TOO_MANY_TURNS = Text("There are too many, or they lie too far apart; choose other CT ratios.", "Їх забагато, або вони надто різняться; виберіть інші коефіцієнти ТС.")
TOO_FEW_FOR_THREE = Text("Without the working winding, three arms would need three balancing windings; choose CTs of higher ratio.", "Без робочої обмотки трьом плечам знадобилися б три зрівнювальні; виберіть ТС із більшими коефіцієнтами.")
CAUSES = {
    "unbalance": Text("the unbalance of an external fault", "небаланс за зовнішнього КЗ"),
    "inrush": Text("inrush", "кидок струму намагнічування"),
    "stability": Text("the ampere-turns of an external fault", "МРС за зовнішнього КЗ"),
    "hardware": Text("the turns that the relay has", "наявна кількість витків реле"),
}
NO_TURN_FITS = Text("Not even one turn fits. One turn gives a pickup of {pickup}, and the condition that rules it out is {cause}. Choose CTs of higher ratio, or a relay with restraint.", "Не підходить навіть один виток. Він дає струм спрацювання {pickup}, а визначальна умова — {cause}. Виберіть ТС із більшими коефіцієнтами або реле з гальмуванням.")
NO_WORKING_TURN = Text("Not even one turn fits: the working turns round to none. Choose CTs of higher ratio.", "Не підходить навіть один виток: кількість робочих витків округлюється до нуля. Виберіть ТС із більшими коефіцієнтами.")
NO_TURNS_TO_CHECK = Text("There are no turns to check.", "Немає витків, які можна перевірити.")

# Notes and errors
DEAD_END = Text("No setting is both stable and sensitive. The binding condition is {cause}: the lowest safe pickup is {needed}, which is {excess} above the {allowed} that sensitivity allows. A relay with restraint is the usual answer.", "Немає уставки, що забезпечує і неспрацювання, і чутливість. Визначальна умова — {cause}: найменший безпечний струм спрацювання {needed} на {excess} більший за допустимий за чутливістю {allowed}. Зазвичай у такому разі застосовують реле з гальмуванням.")
LIMITED_BY_RELAY = Text("The method would allow more turns than the relay has, so the passes start from the most that it has.", "Методика допускає більше витків, ніж має реле, тому наближення починаються з найбільшої наявної кількості.")
HARDWARE_UNCONFIRMED = Text("The relay's ranges of turns are unconfirmed, as we have seen no data sheet. Check them on your relay, and replace them under rnt565.hardware.", "Діапазони витків реле не підтверджено, бо паспорта ми не бачили. Звірте їх зі своїм реле та змініть у rnt565.hardware.")
IMPROVED_CAUTION = Text("The improved method balances the arms at the middle tap with perfect CTs. It does not allow for tap movement or CT error, so use its turns only if every check passes.", "Удосконалена методика зрівнює плечі на середньому відгалуженні за ідеальних ТС. Вона не враховує регулювання напруги й похибки ТС, тому її витки придатні, лише якщо виконуються всі перевірки.")
SKEWED = Text("These CT connections leave 30° between HV and {sides}, which no turns can balance. The stability check includes it.", "За таких схем з'єднання ТС між ВН і {sides} лишається зсув 30°, який витками не зрівняти. Перевірка неспрацювання його враховує.")
NOT_FOR_THREE = Text("The improved method is defined for two windings only, so only the classic one is shown.", "Удосконалену методику визначено лише для двох обмоток, тому наведено тільки класичну.")
TWO_WINDINGS_ONLY = Text("the improved method is defined for two windings only, and this transformer has three; use the classic method", "удосконалену методику визначено лише для двох обмоток, а цей трансформатор має три; застосуйте класичну")

# The proof
RELAYS = Text("Number of relays", "Кількість реле")
TAP_RANGE = Text("Tap range ΔU from {source} to a fault on {bus}", "Діапазон регулювання ΔU від {source} до КЗ на {bus}")
CHANGERS_ON_THE_WAY = Text("the sum of the ranges of the changers that move the ratio between these sides", "сума діапазонів перемикачів, що змінюють коефіцієнт трансформації між цими сторонами")
UNBALANCE_FROM = Text("Unbalance for a fault on {bus}, from the current that {source} feeds", "Струм небалансу в разі КЗ на {bus} від струму з боку {source}")
ARM_AMPERE_TURNS = Text("{case}: ampere-turns of the {side} arm (r: what its CTs read per ampere; I: its current at the relay)", "{case}: ампер-витки плеча {side} (r — частка струму, яку передають ТС; I — струм плеча в реле)")
NET = Text("{case}: net ampere-turns", "{case}: результівні ампер-витки")
PHASOR = Text("{size} at {angle}", "{size} під кутом {angle}")
PHASOR_SUM = Text("the phasor sum of {terms}", "векторна сума: {terms}")
WORST_TITLE = Text("Worst external fault", "Найгірше зовнішнє КЗ")
WORST_FAULT = Text("The worst is {fault}, with {low} {error} low.", "Найгіршим є {fault}, коли {low} занижують струм на {error}.")
FEEDING_CTS = Text("the feeding CTs", "ТС сторін живлення")
BUS_CT = Text("the {bus} CT", "ТС {bus}")
WEAKEST_TITLES = {
    "sensitivity": Text("Weakest two-phase fault", "Найслабше двофазне КЗ"),
    "sensitivity_earth": Text("Weakest earth fault", "Найслабше КЗ на землю"),
}
SENSITIVITIES = {
    "sensitivity": Text("Sensitivity", "Чутливість"),
    "sensitivity_earth": Text("Sensitivity to earth faults", "Чутливість до КЗ на землю"),
}
TWO_RELAYS = Text(" With two relays, it is taken in the phases where they see least.", " Для схеми з двома реле взято фази, у яких реле отримують найменший струм.")
ZERO_SEQUENCE = Text("CTs in star on an earthed winding ({sides}) pass the zero-sequence current of an external earth fault to the relay. The stability check includes it. Only CTs in delta remove it; see rnt565.ct_connections.", "ТС, з'єднані в зірку на заземленій обмотці ({sides}), пропускають у реле струм нульової послідовності зовнішнього КЗ на землю. Перевірка стійкості це враховує. Усувають його лише ТС, з'єднані в трикутник; див. rnt565.ct_connections.")
CT_ACCURACY = Text("whether the CTs keep within their error on their burden", "чи не перевищують ТС заданої похибки за свого навантаження", "ct_requirement")
CONNECTION_WORDS = {
    "star": Text("star", "зірка", "star"),
    "delta": Text("delta", "трикутник", "delta"),
}
METHOD_WORDS = {
    "classic": Text("classic", "класична", "classic"),
    "improved": Text("improved", "удосконалена", "improved"),
}
