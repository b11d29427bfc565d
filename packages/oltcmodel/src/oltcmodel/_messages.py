"""Every sentence of oltcmodel that a user reads, in English and Ukrainian."""

from relaycore._kit import Text

# fmt: off

TITLE = Text("A transformer at every tap", "Трансформатор на всіх відгалуженнях")
HELP_CALC = Text("ratios, voltages and fault currents at every tap", "коефіцієнти трансформації, напруги та струми КЗ на всіх відгалуженнях")

# Sources
PAPER = Text("conference paper on models of transformers with on-load tap changers", "доповідь про математичні моделі трансформаторів з РПН")
STAR_DELTA = Text("star equivalent of three windings", "трипроменева схема заміщення")
OHMS_LAW = Text("Ohm's law, fed from the HV grid", "закон Ома, живлення з боку ВН")
TEXTBOOK_DROP = Text("tap choice by the longitudinal voltage drop", "вибір відгалуження за поздовжньою складовою спаду напруги")

# Inputs
HV_VOLTAGE = Text("HV bus voltage", "Напруга на шинах ВН")
MV_ACTIVE = Text("MV active power", "Активна потужність СН")
MV_REACTIVE = Text("MV reactive power", "Реактивна потужність СН")
LV_ACTIVE = Text("LV active power", "Активна потужність НН")
LV_REACTIVE = Text("LV reactive power", "Реактивна потужність НН")
LV_LIMIT = Text("Limit on the LV voltage's deviation", "Допустиме відхилення напруги НН")
FLUX_LIMIT = Text("Limit on the rise in flux", "Допустиме зростання магнітного потоку")
LOAD = Text("Load", "Навантаження")
WANTED_VOLTAGE = Text("Wanted voltage", "Бажана напруга")
REGULATED_BUS = Text("Regulated bus", "Шини, на яких регулюють напругу")
REGULATOR = Text("Voltage regulator", "Регулятор напруги")
HALF_BAND = Text("Dead band, each way", "Зона нечутливості в кожен бік")
DELAY = Text("Delay", "Витримка часу")
INITIAL_OFFSET = Text("Initial offset", "Початковий зсув")

# Steps
AT_OFFSET = Text("offset {offset}", "зсув {offset}")
EVERY_TAP = Text("every tap", "усі відгалуження")
RATED_RATIO = Text("Rated ratio, HV to {side}", "Номінальний коефіцієнт трансформації ВН/{side}")
RATIO_AT = Text("Ratio HV to {side}, {tap}", "Коефіцієнт трансформації ВН/{side}, {tap}")
NEUTRAL_TURNS = Text("Turns added in the neutral, as a share of the HV turns, {tap}", "Витки, додані в нейтралі, у частках витків ВН, {tap}")
FLUX_AT = Text("Change in the core's flux, {tap}", "Зміна магнітного потоку в осерді, {tap}")
IMPEDANCE = Text("Impedance {pair}, {tap}", "Повний опір {pair}, {tap}")
RESISTANCE = Text("Resistance {pair}, {tap}", "Активний опір {pair}, {tap}")
REACTANCE = Text("Reactance {pair}, {tap}", "Реактивний опір {pair}, {tap}")
INFEEDS = {"max": Text("maximum infeed", "максимальний режим"), "min": Text("minimum infeed", "мінімальний режим")}
GRID_IMPEDANCE = Text("Grid impedance, {infeed}", "Опір системи, {infeed}")
GRID_R = Text("Grid resistance, {infeed}", "Активний опір системи, {infeed}")
GRID_X = Text("Grid reactance, {infeed}", "Реактивний опір системи, {infeed}")
FAULT_AT = Text("Fault on the {bus} bus in HV amperes, {infeed}, at the worst tap: {tap}", "Струм КЗ на шинах {bus}, приведений до ВН, {infeed}, розрахункове відгалуження: {tap}")
DROP = Text("Voltage drop towards {side}, load {load}", "Втрата напруги у вітці {side}, навантаження {load}")
TOTAL_DROP = Text("Whole voltage drop, load {load}", "Повна втрата напруги, навантаження {load}")
WANTED_TAP = Text("Wanted tap as an HV voltage, load {load}", "Бажана напруга відгалуження, приведена до ВН, навантаження {load}")
MEAN_TAP = Text("Wanted tap for both loads", "Бажана напруга відгалуження для обох навантажень")
CHOSEN_TAP = Text("Chosen tap as an HV voltage", "Вибране відгалуження, приведене до ВН")
NEAREST = Text("the nearest usable one, {tap}", "найближче допустиме, {tap}")
VOLTAGE_STEP = Text("Voltage step on the regulated bus", "Ступінь напруги на регульованих шинах")
MEAN_STEP = Text("the mean change in the ratio from one position to the next", "середня зміна коефіцієнта трансформації між сусідніми положеннями")
OPERATIONS = Text("Tap changes", "Перемикання")
OPERATION_RULE = Text("one step each time that the voltage has stayed outside the band for the delay", "один ступінь щоразу, коли напруга лишається поза зоною протягом витримки часу")
OPERATED = Text("Tap changes made: {count}.", "Виконано перемикань: {count}.")

# Settings, tables and figures
LOWEST_USABLE = Text("Lowest offset within the limits", "Найменший допустимий зсув")
HIGHEST_USABLE = Text("Highest offset within the limits", "Найбільший допустимий зсув")
BEST_OFFSET = Text("Offset for the wanted voltage", "Зсув для бажаної напруги")
BEST_POSITION = Text("Its position on the nameplate", "Його положення за паспортом")
POSITION = Text("Position", "Положення")
SECOND_OFFSET = Text("Offset, second changer", "Зсув другого перемикача")
SECOND_POSITION = Text("Position, second changer", "Положення другого перемикача")
RATIO_OF = Text("Ratio HV/{side}", "Коеф. ВН/{side}")
VOLTAGE_OF = Text("{side} voltage", "Напруга {side}")
DEVIATION_OF = Text("{side} deviation", "Відхил. {side}")
FLUX = Text("Flux change", "Зміна потоку")
USABLE = Text("Usable", "У межах")
HV_TAP = Text("HV tap voltage", "Напруга відгал. ВН")
FAULT_MAX = Text("{side} fault, max", "КЗ на {side}, макс.")
FAULT_MIN = Text("{side} fault, min", "КЗ на {side}, мін.")
UNDER_LOAD = Text("Voltages under load, by load flow", "Напруги під навантаженням за розрахунком режиму")
LOADED = Text("{side}, load {load}", "{side}, навантаження {load}")
RESULTING = Text("{bus} voltage at the chosen tap", "Напруга {bus} на вибраному відгалуженні")
BY_DROP = Text("By the drop formula", "За формулою втрати напруги")
BY_FLOW = Text("By load flow", "За розрахунком режиму")
FROM_WANTED = Text("Above the wanted voltage", "Відхилення від бажаної")
VOLTAGE_CHART = Text("No-load voltages against the tap position, with rated voltage on HV", "Напруги неробочого ходу залежно від положення за номінальної напруги ВН")
DEVIATION_AXIS = Text("Deviation from the rated voltage, %", "Відхилення від номінальної напруги, %")
LIMIT_LINE = Text("Limit on LV, ±{limit}", "Межа для НН, ±{limit}")
TIME = Text("Time", "Час")
MINUTES = Text("Time, min", "Час, хв")
KILOVOLTS = Text("Voltage, kV", "Напруга, кВ")
DEAD_BAND = Text("Dead band", "Зона нечутливості")
REGULATED_CHART = Text("Voltage on the regulated bus", "Напруга на регульованих шинах")
OFFSET_CHART = Text("The tap changer's offset", "Зсув перемикача відгалужень")

# Notes
NARROWER = Text("Only {usable} of the {count} positions keep within the limits.", "У допустимих межах лишаються лише {usable} з {count} положень.")
TWO_CHANGERS = Text("The table has every combination of the two tap changers. The usable range of each, the best tap and the figure hold with the other at its middle.", "Таблиця містить усі поєднання двох перемикачів. Допустимий діапазон кожного, вибране відгалуження й рисунок відповідають середньому положенню іншого.")
UK_CONSTANT = Text("uk is taken as the same at every tap. Give uk_by_tap if the nameplate has it.", "uk прийнято однаковою на всіх відгалуженнях. Задайте uk_by_tap, якщо ці дані є в паспорті.")
UK_CONSTANT_AUTO = Text("uk is taken as the same at every tap, but an autotransformer's varies widely, and the fault currents with it. Give uk_by_tap from the nameplate.", "uk прийнято однаковою на всіх відгалуженнях, але в автотрансформатора вона значно змінюється, а з нею і струми КЗ. Задайте uk_by_tap за паспортом.")
IMPOSSIBLE_FAULT = Text("The transformer cannot pass the given fault current: {buses}. It was probably referred to another side; check referred_to. It is used as given.", "Трансформатор не може пропустити заданий струм КЗ: {buses}. Імовірно, його приведено до іншої сторони; перевірте referred_to. Розрахунок виконано за заданим значенням.")
FAULT_BELOW_RATED = Text("The largest fault current on the {bus} bus, {given}, is under the winding's rated {rated} (HV amperes). Check its unit and referred_to. It is used as given.", "Найбільший струм КЗ на шинах {bus}, {given}, менший за номінальний струм обмотки {rated} (приведено до ВН). Перевірте одиницю та referred_to. Розрахунок виконано за заданим значенням.")
EXCESS = Text("{given} on the {bus} bus, where an infinite grid drives at most {limit} (HV amperes)", "{given} на шинах {bus}, тоді як система нескінченної потужності дає щонайбільше {limit} (приведено до ВН)")
OUT_OF_REACH = Text("No usable tap gives the wanted voltage; the nearest is chosen.", "Жодне допустиме відгалуження не дає бажаної напруги; вибрано найближче.")
FLOW_PREFERS = Text("The drop formula is approximate. By load flow, {tap} comes closer to the wanted voltage.", "Формула втрати напруги наближена. За розрахунком режиму ближчу до бажаної напругу дає {tap}.")
HUNTS = Text("The whole dead band ({band}) is narrower than a step ({step}), so the regulator will hunt. Widen it.", "Уся зона нечутливості ({band}) вужча за ступінь ({step}), тому виникнуть автоколивання. Розширте її.")
BAND_ADVICE = Text("The half-band is {share} of a step. ABB advises 75-125 %.", "Половина зони нечутливості становить {share} ступеня. ABB радить 75-125 %.")
END_STOP = Text("The changer reached its end with the voltage still outside the band.", "Перемикач дійшов до крайнього положення, а напруга лишилася поза зоною.")

# Errors
REACHES_HV = Text("drives MV up to HV; use a smaller deviation", "піднімає СН до рівня ВН; зменште відхилення")
NO_TURNS_LEFT = Text("the lowest tap leaves a winding no turns; check the steps", "на найнижчому відгалуженні в обмотці не лишається витків; перевірте ступені")
NO_SUCH_TAP = Text("{got} does not exist; use a whole number from {low} to {high}", "{got} не існує; вкажіть ціле число від {low} до {high}")
OFFSET_OR_POSITION = Text("give either offset or position, not both", "задайте або offset, або position, але не разом")
TOO_MANY_LOADS = Text("give one load, or a heavy and a light one", "задайте одне навантаження або найбільше й найменше")
FAR_FROM_RATED = Text("is far from {side}'s rated {rated}; check the unit and the bus", "далека від номінальної напруги {side} {rated}; перевірте одиницю й шини")
COLLAPSE = Text("the transformer cannot carry this load: the voltage collapses. Check the units", "трансформатор не може передати таке навантаження: настає лавина напруги. Перевірте одиниці")
COLLAPSE_AT = Text("the transformer cannot carry the load at {time}: the voltage collapses. Check the units", "трансформатор не може передати навантаження в момент {time}: настає лавина напруги. Перевірте одиниці")
NO_TAP_CHANGER = Text("is missing, so there is no tap to choose; add a tap changer", "не задано, тому вибирати нема з чого; додайте перемикач відгалужень")
BUS_NOT_MOVED = Text("this tap changer does not move the {bus} voltage; name the other bus", "цей перемикач не змінює напруги {bus}; вкажіть інші шини")
NEEDS_ON_LOAD = Text("a regulator needs an on-load tap changer; add one", "для регулятора потрібен РПН; додайте його")
NEEDS_TIMES = Text("needs two or more rising times, and for each other argument one value or one for each time", "потрібні щонайменше два моменти часу за зростанням, а для решти аргументів — одне значення або по одному на кожен момент")
TOO_MANY_OPERATIONS = Text("the regulator passed the limit of {limit} tap changes; widen the band or shorten the series", "регулятор перевищив межу в {limit} перемикань; розширте зону або скоротіть ряд")
NO_SUCH_BUS = Text("needs the index of a bus of this net", "потрібен індекс вузла цієї мережі")
NO_SUCH_ELEMENT = Text("the net has no {element} {got}; give one of its indices", "мережа не має {element} {got}; вкажіть наявний індекс")
NOT_OURS = Text("this transformer was not added by to_pandapower; set its tap_pos instead", "цей трансформатор додано не через to_pandapower; змінюйте його tap_pos")
EDITED = Text('was changed in the net, and no longer agrees with the nameplate stored in the column "{column}"; add the changed transformer anew, or clear that column', 'змінено в мережі, і значення вже не відповідає паспорту зі стовпця "{column}"; додайте змінений трансформатор заново або очистіть цей стовпець')
TAP_NOT_MODELLED = Text('only one complete "Ratio" tap changer on hv or mv can be read; clear the tap columns, and add a TapChanger to the nameplate', 'можна прочитати лише один повністю заданий перемикач типу "Ratio" на hv або mv; очистіть стовпці відгалужень і додайте TapChanger до паспорта')

# The network
STAR_R = Text("Resistance of the star's {side} branch, {tap}", "Активний опір променя {side}, {tap}")
STAR_X = Text("Reactance of the star's {side} branch, {tap}", "Реактивний опір променя {side}, {tap}")
SAME_AT_EVERY_TAP = Text("Each given fault current is taken as the same at every tap, on the side that it is referred to.", "Кожен заданий струм КЗ вважається однаковим на всіх відгалуженнях на тій стороні, до якої його зведено.")
TAPS = Text("Positions: no-load voltages with rated voltage on HV; three-phase faults fed from HV alone, in HV amperes", "Положення: напруги неробочого ходу за номінальної напруги ВН; трифазні КЗ з живленням лише від ВН, в амперах ВН")
BUS_WITHOUT_DATA = Text("No fault current is given for the {bus} bus, and its real fault level may be the one that governs. Add faults.{key}.", "Для шин {bus} струм КЗ не задано, а саме він може бути визначальним. Додайте faults.{key}.")
LEAKAGE_PER_TURN = Text("our model: each pair of coils keeps its leakage per turn", "наша модель: кожна пара котушок зберігає розсіювання на виток")
SEQUENCES = Text("symmetrical components", "метод симетричних складових")
OUR_NETWORK = Text("the equivalent circuit", "схема заміщення")
FROM_GIVEN_CURRENT = Text("our circuit for the given three-phase current", "наша схема заміщення для заданого струму трифазного КЗ")
SERIES_SHARE = Text("The series coil's share of the HV turns, {tap}", "Частка послідовної обмотки у витках ВН, {tap}")
UK_FROM_TURNS = Text("The impedances at each tap follow from the turns in the neutral, with each pair of coils keeping its leakage per turn. Give uk_by_tap if the nameplate has it.", "Опори на кожному відгалуженні визначено за витками в нейтралі за умови, що кожна пара котушок зберігає розсіювання на виток. Задайте uk_by_tap, якщо ці дані є в паспорті.")
NEEDS_GROUP = Text("Earth faults and infeed from other sides are not calculated, as they need transformer.vector_group.", "КЗ на землю та живлення з інших сторін не розраховано, бо для них потрібен transformer.vector_group.")
NOT_EARTHED = Text("earth faults are calculated on earthed windings only; write this winding with N in the vector group", "КЗ на землю розраховуються лише на заземлених обмотках; запишіть цю обмотку з N у групі з'єднання")
NO_DATA_FOR_FAULT = Text("the case does not give this fault's current at this infeed; add the source's short-circuit power, or uk0 for an earth fault", "вихідні дані не визначають струм цього КЗ у цьому режимі; додайте потужність КЗ джерела або uk0 для КЗ на землю")
NO_SUCH_MODE = Text("{got} is not a set of this case's sources; the modes are {modes}", "{got} не є набором джерел цих вихідних даних; режими: {modes}")
AND = Text("{first} + {second}", "{first} + {second}")
PARALLEL = Text("{first} ∥ {second}", "{first} ∥ {second}")
BRACKETS = Text("({text})", "({text})")
REACTIVE = Text("{sign}j{x}", "{sign}j{x}")
COMPLEX = Text("{r} {sign} j{x}", "{r} {sign} j{x}")
FAULT_NAMES = {
    "three_phase": Text("a three-phase fault", "трифазне КЗ"),
    "two_phase": Text("a two-phase fault", "двофазне КЗ"),
    "earth": Text("an earth fault", "КЗ на землю"),
}
FAULT_TYPE_NAMES = {
    "three_phase": Text("three-phase", "трифазне", "three_phase"),
    "two_phase": Text("two-phase", "двофазне", "two_phase"),
    "earth": Text("phase to earth", "однофазне на землю", "earth"),
}
INFEED_NAMES = {"max": Text("maximum", "максимальний", "max"), "min": Text("minimum", "мінімальний", "min")}
FAULT_CASE = Text("{fault} on {bus}, fed from {mode}, at {tap}", "{fault} на {bus}, живлення від {mode}, {tap}")
AT_ASSUMED_LEVEL = Text("{fault}, with an assumed current since the case gives none", "{fault}, зі струмом, прийнятим за відсутності даних")
AT_END = {
    "low": Text("{fault}, with the unknown zero-sequence impedance at its lowest", "{fault}, за найменшого невідомого опору нульової послідовності"),
    "high": Text("{fault}, with the unknown zero-sequence impedance at its highest", "{fault}, за найбільшого невідомого опору нульової послідовності"),
}
WORST_END = Text("The zero-sequence path is not fully known, so each figure takes the worse end of its range. That range is our own: see the manual. Give uk and uk0 to narrow it.", "Шлях нульової послідовності відомий не повністю, тому для кожної величини взято гіршу межу його діапазону. Цей діапазон наш власний: див. посібник. Щоб звузити його, задайте uk і uk0.")
REDUCED = Text("{paths} = {result}", "{paths} = {result}")
Z1 = Text("{case}: positive-sequence impedance at the fault, in HV ohms", "{case}: опір прямої послідовності відносно місця КЗ, в омах ВН")
Z0 = Text("{case}: zero-sequence impedance at the fault, in HV ohms", "{case}: опір нульової послідовності відносно місця КЗ, в омах ВН")
LOOP = Text("{case}: the three sequences in series", "{case}: три послідовності, з'єднані послідовно")
LOOP_RULE = Text("2·Z1 + Z0 = {result}", "2·Z1 + Z0 = {result}")
EMF = Text("{case}: voltage before the fault, in HV volts", "{case}: напруга до КЗ, у вольтах ВН")
EMF_RULE = Text("that of the highest source in service, referred by this tap's ratio", "напруга найвищого з увімкнених джерел, зведена за коефіцієнтом цього відгалуження")
FAULT_CURRENT = Text("{case}: current at the fault, in {bus} amperes", "{case}: струм у місці КЗ, в амперах {bus}")
CT_OF = Text("CT", "ТС")
POSITIVE_SHARE = Text("Share of I1 and I2", "Частка I1 та I2")
ZERO_SHARE = Text("Share of I0", "Частка I0")
PHASE = Text("Phase {phase}", "Фаза {phase}")
CT_CURRENTS = Text("{case}: primary currents into the transformer for {fault}", "{case}: первинні струми до трансформатора; {fault}")
CIRCUIT = Text("The equivalent circuit at the middle tap and maximum infeed, in HV ohms", "Схема заміщення на середньому відгалуженні в максимальному режимі, в омах ВН")
POSITIVE_CIRCUIT = Text("Positive and negative sequence", "Пряма та зворотна послідовності")
ZERO_CIRCUIT = Text("Zero sequence", "Нульова послідовність")
BUS = Text("Bus", "Шини")
FAULT_TYPE = Text("Fault", "Вид КЗ")
FED_FROM = Text("Fed from", "Живлення")
INFEED = Text("Infeed", "Режим")
WHOLE_CURRENT = Text("Fault current", "Струм КЗ")
SHARE_OF = Text("From {side}", "Від {side}")
FAULT_EXTREMES = Text("Faults at the terminals, at the worst tap. Each side's share is its largest phase current, in its own amperes", "КЗ на виводах на найгіршому відгалуженні. Частка кожної сторони — її найбільший фазний струм у власних амперах")
FAULTS_BY_TAP = Text("The same faults, tap by tap", "Ті самі КЗ на кожному відгалуженні")
LARGEST_TITLES = {
    "three_phase": Text("Largest three-phase fault", "Найбільше трифазне КЗ"),
    "earth": Text("Largest earth fault", "Найбільше КЗ на землю"),
}

# An earned verdict
WEAKEST_TITLES = {
    "two_phase": Text("Weakest two-phase fault", "Найслабше двофазне КЗ"),
    "earth": Text("Weakest earth fault", "Найслабше КЗ на землю"),
}
SENSITIVITY = {"two_phase": Text("Sensitivity", "Чутливість"), "earth": Text("Sensitivity to earth faults", "Чутливість до КЗ на землю")}
WEAKEST = Text("The weakest is {fault}, at minimum infeed.{bound}{more}", "Найслабшим є {fault}, у мінімальному режимі.{bound}{more}")
ONLY_A_BOUND = Text(" The case gives no fault level on HV, so this is the least that it can be.", " Рівень КЗ на ВН не задано, тому це найменше можливе значення.")
ON_BUS = Text("{check} on {bus}", "{check} на {bus}")
HV_LEVEL_UNKNOWN = Text("The currents under faults do not show that a fault on HV is large enough. Give uk, or the source under grid.", "Струми у faults не доводять, що струм КЗ на ВН достатній. Задайте uk або джерело в grid.")
NO_EARTH_PATH = Text("No known delta or earthed source closes the zero sequence, so the current could be next to none. Give uk and uk0.", "Нульову послідовність не замикає жоден відомий трикутник чи заземлене джерело, тож струм може бути майже нульовим. Задайте uk і uk0.")
EARTH_ADVICE = Text("{bus} is earthed through an impedance. The sensitivity to an earth fault at its terminals is {ratio}, where a solidly earthed winding needs {required}, and it falls towards the neutral. This figure only advises. Use restricted earth-fault protection for this winding.", "Нейтраль {bus} заземлено через опір. Чутливість до КЗ на землю на виводах становить {ratio} (для глухозаземленої обмотки потрібно {required}) і спадає ближче до нейтралі. Це значення лише довідкове. Застосуйте для цієї обмотки диференційний захист нульової послідовності.")
FAULTS_ON = Text("Stability and sensitivity for faults on {bus}", "Стійкість і чутливість у разі КЗ на {bus}")
SENSITIVITY_FED_FROM = Text("Sensitivity with infeed from {side}", "Чутливість за живлення від {side}")
NO_SOURCE_MINIMUM = Text("This source has no minimum. Add its min_short_circuit_power.", "Для цього джерела не задано мінімального режиму. Додайте його min_short_circuit_power.")
SOURCES_ON = Text("Sources on", "Джерела живлення на")
MODES = Text("Proved at every tap, fed from", "Перевірено на всіх відгалуженнях за живлення від")
FAULT_TYPES = Text("Faults at the terminals", "КЗ на виводах")
NOT_CHECKED = Text("Not checked", "Не перевірено")
OTHER_SOURCES = Text("any source on {sides}", "можливе джерело на {sides}")
UNEARTHED = Text("earth faults on the unearthed {sides}", "замикання на землю на незаземлених {sides}")
BEHIND_IMPEDANCE = Text("sensitivity to earth faults behind the {bus} earthing impedance", "чутливість до КЗ на землю за опором заземлення {bus}")
WITHIN_WINDINGS = Text("faults part of the way along a winding", "замикання всередині обмотки", "faults_within_windings")
TRANSIENTS = Text("CT saturation beyond the stated error", "насичення ТС понад задану похибку", "ct_saturation")
OTHER_INFEED_NOT_TRIED = Text("The case does not say whether there is a source on {sides}, and without uk one cannot be tried. If there is none, state radial = true.", "Не вказано, чи є джерело на {sides}, а без uk його вплив перевірити неможливо. Якщо джерела немає, вкажіть radial = true.")
UNSTABLE_WITH_OTHER_INFEED = Text("The case does not say whether there is a source on {sides}. With a strong one ({times} times the rated power, our own choice), these settings would trip for {fault}, outside the zone: it reaches {usage} of what operates the relay. Add the source, or state radial = true.", "Не вказано, чи є джерело на {sides}. За потужного джерела (у {times} разів більшого за номінальну потужність, наш власний вибір) захист із цими уставками спрацює в разі зовнішнього КЗ: {fault}; воно дає {usage} від рівня спрацювання. Додайте джерело або вкажіть radial = true.")
CT_LOADING = Text("CT loading, {side}", "Завантаження ТС {side}")
CT_LOADING_FACTS = Text("The {side} winding's rated current at the worst tap is {current}, on a CT rated {primary}.", "Номінальний струм обмотки {side} на найгіршому відгалуженні становить {current}, а ТС розраховано на {primary}.")
CT_LOADING_DETAIL = Text("{facts} The bounds, 0.01 and 1.2, are our own.", "{facts} Межі 0,01 і 1,2 наші власні.")
CT_LOADING_UNUSUAL = Text("{facts} Check that the CTs are not swapped, and the units of the voltage and the power.", "{facts} Перевірте, чи не переплутано ТС, а також одиниці напруги й потужності.")
THE_STEP = Text("a tap step", "ступінь регулювання")
THE_UK = Text("a uk", "uк")
UNUSUAL = Text("{what} of {value}, where {low} to {high} is usual", "{what} {value}, тоді як зазвичай від {low} до {high}")
LOW_VOLTAGE = Text("a rated voltage of {voltage} on {side}", "номінальна напруга {voltage} на {side}")
WEAK_GRID = Text("a grid of only {power}, which is under the transformer's rating", "потужність КЗ системи лише {power}, що менше за потужність трансформатора")
UNLIKELY = Text("This is possible but unlikely, by our own bounds: {doubts}. Check the figures and their units.", "Це можливо, але за нашими власними межами малоймовірно: {doubts}. Перевірте числа та одиниці.")
SOURCE_IMPEDANCE = Text("{case}: impedance of the {side} source, in HV ohms", "{case}: опір джерела {side}, в омах ВН")
