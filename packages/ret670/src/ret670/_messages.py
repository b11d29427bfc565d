"""Every sentence of ret670 that a user reads, in English and Ukrainian."""

from relaycore._kit import Text

# fmt: off

TITLE = Text("RET670 transformer differential protection", "Диференційний захист трансформатора на RET670")
FLEET_TITLE = Text("RET670 settings for a fleet", "Уставки RET670 для парку трансформаторів")
PLAN_TITLE = Text("RET670 commissioning test plan", "Програма випробувань RET670")
REPLAY_TITLE = Text("A record through the RET670 model", "Осцилограма в моделі RET670")
HELP_CALC = Text("choose or audit the settings, and prove them", "вибрати або перевірити уставки")
HELP_PLAN = Text("plan the secondary injection tests", "скласти програму випробувань вторинним струмом")
HELP_MARGIN = Text('how far the points lie from the characteristic, such as "5 %%"', 'відстань точок від характеристики, наприклад "5 %%"')
HELP_REPLAY = Text("put a COMTRADE record through the relay model", "пропустити осцилограму COMTRADE через модель реле")
HELP_RECORD = Text("a .cfg or .cff file", "файл .cfg або .cff")
HELP_CHANNELS = Text("the three {side} channels, by number or name", "три канали {side}, за номером або назвою")

# Sources
KOZUB = Text("Kozub and Dmytrenko, on RET670 settings", "Козуб і Дмитренко, про уставки RET670")
MANUAL = Text("ABB technical manuals, T2WPDIF and T3WPDIF", "технічні посібники ABB, T2WPDIF і T3WPDIF")
APPLICATION_MANUAL = Text("ABB REG670 application manual", "посібник із застосування ABB REG670")
FACTORY = Text("ABB factory setting", "заводська уставка ABB")
ROUNDING = Text("rounded up to the relay's step", "округлення вгору до кроку реле")
OTHER_CALCULATOR = Text("not in the paper: the default of another public calculator, unconfirmed", "немає у статті: типове значення іншого відкритого калькулятора, не підтверджено")
ONE_RECORD = Text("our fit to one real record, unconfirmed", "наш підбір за однією реальною осцилограмою, не підтверджено")
FROM_THE_CTS = Text("follows from the CTs", "визначається за ТС")
MODEL = Text("our model of the relay", "наша модель реле")
RECORD = Text("the record", "осцилограма")

# Settings and coefficients
ID_MIN = Text("Least differential current that operates", "Мінімальний диференційний струм спрацювання")
END_1 = Text("Bias at the end of section 1", "Гальмівний струм наприкінці ділянки 1")
END_2 = Text("Bias at the end of section 2", "Гальмівний струм наприкінці ділянки 2")
SLOPE_2 = Text("Slope of section 2", "Коефіцієнт гальмування ділянки 2")
SLOPE_3 = Text("Slope of section 3", "Коефіцієнт гальмування ділянки 3")
ID_UNRE = Text("Unrestrained stage", "Диференційна відсічка")
SECOND = Text("Second-harmonic blocking", "Блокування за другою гармонікою")
FIFTH = Text("Fifth-harmonic blocking", "Блокування за п'ятою гармонікою")
ALARM = Text("Differential current alarm", "Сигналізація струму небалансу")
CROSS_BLOCK = Text("Cross-blocking", "Перехресне блокування")
CONNECTION = Text("Connection of winding {n}", "Схема з'єднання обмотки {n}")
CLOCK = Text("Clock number of winding {n}", "Група з'єднання обмотки {n}")
SUBTRACT = Text("Zero-sequence subtraction, winding {n}", "Вилучення нульової послідовності, обмотка {n}")
MARGIN = Text("Margin K", "Коефіцієнт відстроювання K")
TRANSIENT = Text("Transient factor, section {n}", "Коефіцієнт перехідного режиму, ділянка {n}")
EQUALISATION = Text("Equalisation error Δf", "Похибка вирівнювання Δf")
MAX_SLOPE = Text("Steepest slope of section 2", "Найбільший коефіцієнт гальмування ділянки 2")
UNRESTRAINED_FACTOR = Text("Unbalance factor of the unrestrained stage", "Коефіцієнт небалансу відсічки")
LEAST_ID_UNRE = Text("Least unrestrained setting", "Найменша уставка відсічки")
MAX_SECTION1_RATIO = Text("Largest IdMin/EndSection1", "Найбільше відношення IdMin/EndSection1")
LOWEST_ID_MIN = Text("Lowest IdMin of this relay version", "Найменша IdMin цієї версії реле")
HIGHEST_ID_UNRE = Text("Highest IdUnre of this relay version", "Найбільша IdUnre цієї версії реле")
CT_RATED_FACTOR = Text("CT requirement, times the rated current", "Вимога до ТС, кратність номінального струму")
CT_THROUGH_FACTOR = Text("CT requirement, times the through fault", "Вимога до ТС, кратність наскрізного струму КЗ")
RELAY_BURDEN = Text("Burden of the relay's input", "Споживання струмового входу реле")
RESET_RATIO = Text("Reset ratio, in a replay", "Коефіцієнт повернення, для осцилограм")
BIAS_DECAY = Text("Decay of the bias in 1/20 cycle, in a replay", "Спад гальмівного струму за 1/20 періоду, для осцилограм")
CHANNELS = Text("Channels", "Канали")
VALUES = Text("The record's amperes", "Струми осцилограми")

# Steps
SECONDARY = Text("Secondary current, {side}", "Вторинний струм, {side}")
EQUALISED = {
    True: Text("every secondary current is above 0.125 A (1 A input) or 1 A (5 A input)", "усі вторинні струми більші за 0,125 А (вхід 1 А) або 1 А (вхід 5 А)"),
    False: Text("a secondary current is not above 0.125 A (1 A input) or 1 A (5 A input)", "є вторинний струм, не більший за 0,125 А (вхід 1 А) або 1 А (вхід 5 А)"),
}
MIXED = {
    True: Text("the CTs are of 1 A and of 5 A", "є ТС із вторинним струмом і 1 А, і 5 А"),
    False: Text("all CTs have the same secondary rating", "усі ТС мають однаковий номінальний вторинний струм"),
}
TAP_RANGE = Text("Tap range ΔU", "Діапазон регулювання ΔU")
NO_TAPS = Text("the case has no tap changer", "перемикач відгалужень не задано")
SPREAD = Text("Mismatch from taps and equalisation", "Небаланс від регулювання та вирівнювання")
UNBALANCE = Text("Unbalance factor, section {n}", "Коефіцієнт небалансу, ділянка {n}")
ID_MIN_REQUIRED = Text("IdMin that section 1 needs", "IdMin за умовою ділянки 1")
ID_MIN_FOR_SLOPE = Text("IdMin that keeps the slope of section 2 in range", "IdMin, за якої коефіцієнт гальмування ділянки 2 не виходить за межу")
SLOPE_REQUIRED = Text("Slope that section 2 needs", "Потрібний коефіцієнт гальмування ділянки 2")
ADOPTED = Text("{name} as adopted", "Прийнята уставка {name}")
THROUGH_FAULT = Text("Largest through-fault current", "Найбільший наскрізний струм КЗ")
ID_UNRE_REQUIRED = Text("IdUnre that is needed", "Потрібна уставка відсічки")
THRESHOLD_AT_FAULT = Text("Threshold at that fault's own bias", "Струм спрацювання за гальмівного струму цього КЗ")
RESTRAINED = Text("Ratio to the restrained threshold", "Чутливість з урахуванням гальмування")
WORST_BIAS = Text("Bias at the worst through-fault point", "Гальмівний струм у найгіршій точці зовнішнього КЗ")
WORST_DIFFERENTIAL = Text("Differential current at that point", "Диференційний струм у цій точці")
WORST_THRESHOLD = Text("Threshold at that point", "Струм спрацювання в цій точці")
CT_EMF = Text("Limiting e.m.f. of the {side} CT", "Гранична ЕРС ТС {side}")
CT_LOOP = Text("Secondary loop of the {side} CT", "Опір вторинного кола ТС {side}")
CT_FOR_RATED = Text("E.m.f. needed for the rated current, {side}", "Потрібна ЕРС за номінальним струмом, {side}")
CT_FOR_THROUGH = Text("E.m.f. needed for the through fault, {side}", "Потрібна ЕРС за наскрізним струмом КЗ, {side}")

# Checks
SENSITIVITY = Text("Sensitivity", "Чутливість")
SECTION1_RATIO = Text("IdMin/EndSection1", "Відношення IdMin/EndSection1")
IN_RANGE = Text("Count of settings out of range", "Кількість уставок поза діапазоном")
OUTSIDE = Text("{name} = {value} (from {low} to {high})", "{name} = {value} (від {low} до {high})")
CANNOT_BE_SET = Text("The relay cannot take {settings}. Do not use the nearest value that it can take without an audit.", "Реле не дає змоги задати {settings}. Не використовуйте найближче можливе значення без перевірки.")
STABILITY = Text("Through-fault stability", "Неспрацювання за зовнішніх КЗ")
STABILITY_DETAIL = Text("The value is the differential current over the one that operates. It is largest for {where}: {differential} at a bias of {bias}, where the relay operates at {limit}.", "Значення є відношенням диференційного струму до струму спрацювання. Найгірший випадок — {where}: {differential} за гальмівного струму {bias}, а реле спрацьовує за {limit}")
CT_REQUIREMENT = Text("CT requirement, {side}", "Вимога до ТС, {side}")
CT_DATA_LACKING = Text("The CT's data is incomplete. Add {keys} to transformer.{side}.", "Дані ТС неповні. Додайте {keys} до transformer.{side}.")

# Notes
EQUALISATION_UNCONFIRMED = Text("Δf = 5 % for small secondary currents is not in the paper. It is the default of another public calculator; override it with equalisation_error.", "Δf = 5 % для малих вторинних струмів немає у статті. Це типове значення іншого відкритого калькулятора; змінити його можна ключем equalisation_error.")
FACTOR_UNCONFIRMED = Text("The factor 0.65 for CTs of one secondary rating is not in the paper. It is the default of another public calculator; override it with unrestrained_factor.", "Коефіцієнта 0,65 для ТС з однаковим вторинним струмом немає у статті. Це типове значення іншого відкритого калькулятора; змінити його можна ключем unrestrained_factor.")
RAISED_FOR_SLOPE = Text("IdMin is raised so that SlopeSection2 need not pass {slope}. This rule is ours.", "IdMin збільшено, щоб SlopeSection2 не перевищувала {slope}. Це наше власне правило.")
SMALL_TRANSFORMER = Text("The paper gives its transient factors for more than 63 MVA only. They are the secure side, so they are the defaults here too.", "Стаття наводить коефіцієнти перехідного режиму лише для потужності понад 63 МВ·А. Вони дають запас, тому є типовими й тут.")
FACTORY_ASSUMED = Text("The installed settings do not give {names}; the factory values are assumed.", "Серед чинних уставок не задано {names}; прийнято заводські значення.")
BELOW_RECOMMENDED = Text("Installed below what the method needs against transient unbalance: {names}. The stability check covers steady-state errors only.", "Чинні уставки нижчі за потрібні для відстроювання від перехідного небалансу: {names}. Перевірка неспрацювання враховує лише усталені похибки.")
DELTA_REFERENCE = Text("HV is not a star, so the model takes the first star winding as the relay's reference. That is unconfirmed.", "Обмотку ВН з'єднано не в зірку, тому модель бере за опорну першу обмотку, з'єднану в зірку. Це не підтверджено.")

# Figures
CHARACTERISTIC = Text("The characteristic, with through faults and the weakest internal faults", "Гальмівна характеристика із зовнішніми та найменшими внутрішніми КЗ")
KNEES = Text("The knees of the characteristic, close up", "Початкова частина гальмівної характеристики")
RESTRAINED_STAGE = Text("Restrained stage", "Гальмівна характеристика")
UNRESTRAINED_STAGE = Text("Unrestrained stage", "Відсічка")
BIAS_AXIS = Text("Bias current, pu", "Гальмівний струм, в.о.")
DIFFERENTIAL_AXIS = Text("Differential current, pu", "Диференційний струм, в.о.")
THROUGH_POINTS = Text("Through faults, {bus}", "Зовнішні КЗ, {bus}")
INTERNAL_POINTS = Text("Internal faults", "Внутрішні КЗ")
WORST = Text("Least margin", "Найменший запас")

# The test plan
WORDS = {
    "section1": Text("section 1", "ділянка 1", "section1"),
    "section2": Text("section 2", "ділянка 2", "section2"),
    "section3": Text("section 3", "ділянка 3", "section3"),
    "unrestrained": Text("unrestrained", "відсічка", "unrestrained"),
    "three_phase": Text("three-phase", "трифазний", "three_phase"),
    "single_phase": Text("single-phase", "однофазний", "single_phase"),
}
OUTCOMES = {
    "no_trip": Text("no trip", "не спрацьовує", "no_trip"),
    "restrained": Text("restrained trip", "спрацювання з гальмуванням", "restrained"),
    "unrestrained": Text("unrestrained trip", "спрацювання відсічки", "unrestrained"),
}
TEST = Text("Test", "Дослід")
SECTION = Text("Section", "Ділянка")
KIND = Text("Injection", "Режим")
BIAS = Text("Bias", "Гальмівний струм")
DIFFERENTIAL = Text("Differential", "Диф. струм")
EXPECTED = Text("Expected", "Очікуваний результат")
INJECTED = Text("{side} {phase}", "{side}, фаза {phase}")
INJECTIONS = Text("Tests, with the secondary currents and angles to inject", "Досліди: вторинні струми та кути")
TEST_POINTS = Text("The test points on the characteristic", "Точки дослідів на гальмівній характеристиці")
PLAN_SUMMARY = Text("Tests: {count}, at {margin} below and above the characteristic. The largest current is {peak}.", "Дослідів: {count}, на {margin} нижче й вище за характеристику. Найбільший струм — {peak}.")
HOW_TO_INJECT = Text("Currents are rms, positive towards the transformer; a larger angle leads. Two equal currents 180° apart can come from one source looped through both phases. Keep large currents brief. Switch off the negative-sequence and open-CT functions for the test, as the model has neither. Just below IdUnre the restrained stage still trips, so watch the two outputs apart.", "Струми наведено в діючих значеннях, додатний напрямок — до трансформатора; більший кут означає випередження. Два рівні струми, зсунуті на 180°, можна подати від одного джерела через обидві фази. Великі струми подавайте короткочасно. На час дослідів вимкніть функції зворотної послідовності та контролю обриву кіл ТС, бо модель їх не має. Трохи нижче за IdUnre ступінь із гальмуванням спрацьовує, тому контролюйте два виходи окремо.")

# Replay: findings
RECORD_NAME = Text("Record", "Осцилограма")
RECORD_FACTS = Text("{count} samples of a {frequency} Hz system", "відліків: {count}, частота мережі {frequency} Гц")
CHANNELS_OF = Text("Channels of {side}", "Канали {side}")
FOUND_BY_NAME = Text("found by name", "знайдено за назвою")
BASE_CURRENT = Text("Base current IB", "Базовий струм IB")
HV_RATED = Text("the HV winding's rated current", "номінальний струм обмотки ВН")
_FROM_START = Text("from the record's first sample", "від першого відліку осцилограми")
FINDINGS = {
    "peak_differential": (Text("Peak differential current", "Найбільший диференційний струм"), Text("the largest fundamental of any phase, over one cycle", "найбільша основна гармоніка серед фаз за один період")),
    "peak_bias": (Text("Peak bias current", "Найбільший гальмівний струм"), Text("the largest compensated current of any winding and phase", "найбільший приведений струм серед обмоток і фаз")),
    "started": (Text("Started", "Пуск"), Text("whether a phase crossed the characteristic", "чи перетнула якась фаза характеристику")),
    "start_time": (Text("Time of the start", "Момент пуску"), _FROM_START),
    "started_phases": (Text("Phases that started", "Фази, що пустилися"), Text("at any time", "у будь-який момент")),
    "blocked": (Text("Blocked", "Блокування"), Text("whether a harmonic held a started phase at any time", "чи блокувала колись гармоніка фазу, що пустилася")),
    "tripped": (Text("Tripped", "Спрацювання"), Text("whether a phase was started and unblocked, or above IdUnre", "чи була фаза з пуском без блокування або понад IdUnre")),
    "trip_time": (Text("Time of the trip", "Момент спрацювання"), _FROM_START),
    "trip_stage": (Text("Stage", "Ступінь"), Text("the first to trip", "перший, що спрацював")),
    "tripped_phases": (Text("Phases that tripped", "Фази, що спрацювали"), Text("at that moment", "у цей момент")),
    "leading_phases": (Text("Phases with the most differential current", "Фази з найбільшим диференційним струмом"), Text("within 20 % of the largest, in the cycle after the trip", "у межах 20 % від найбільшого за період після спрацювання")),
}
HARMONICS = (Text("the second harmonic", "друга гармоніка"), Text("the fifth harmonic", "п'ята гармоніка"))
NEVER_STARTS = Text("The model does not start, and does not trip: the currents stay under the characteristic.", "Модель не пускається і не спрацьовує: струми лишаються під характеристикою.")
BLOCKED = Text("The model starts at {time} (phases: {phases}), but does not trip. It is blocked by {causes}.", "Модель пускається в момент {time} (фази: {phases}), але не спрацьовує. Її блокує {causes}.")
TRIPS = Text("The model trips at {time} ({stage}; phases: {phases}), on a differential current of {differential} against {limit}. The most differential current is in {leading}.", "Модель спрацьовує в момент {time} ({stage}; фази: {phases}): диференційний струм {differential} за порога {limit} Найбільший диференційний струм — у фазах: {leading}.")
EVENTS = {
    "start": Text("start", "пуск", "start"),
    "second_harmonic_block": Text("2nd harmonic blocks", "блокує 2-га гармоніка", "second_harmonic_block"),
    "fifth_harmonic_block": Text("5th harmonic blocks", "блокує 5-та гармоніка", "fifth_harmonic_block"),
    "cross_block": Text("cross-blocked", "перехресне блокування", "cross_block"),
    "restrained_trip": Text("restrained trip", "спрацювання з гальмуванням", "restrained_trip"),
    "unrestrained_trip": Text("unrestrained trip", "спрацювання відсічки", "unrestrained_trip"),
}
EVENTS_CAPTION = Text("Events, with the currents as each began", "Події та струми на їх початку")
FROM = Text("From", "Від")
UNTIL = Text("Until", "До")
PHASE = Text("Phase", "Фаза")
EVENT = Text("Event", "Подія")
SECOND_SHARE = Text("2nd harmonic", "2-га гарм.")
FIFTH_SHARE = Text("5th harmonic", "5-та гарм.")
PHASE_NAME = Text("Phase {phase}", "Фаза {phase}")
PATH = Text("The path across the characteristic", "Траєкторія на гальмівній характеристиці")
DIFFERENTIAL_CHART = Text("Differential currents and the threshold", "Диференційні струми та струм спрацювання")
CURRENTS_CHART = Text("Recorded currents, {side}", "Записані струми, {side}")
TIME_AXIS = Text("Time, s", "Час, с")
AMPERES_AXIS = Text("Primary current, A", "Первинний струм, А")

# Replay: notes
NOT_MODELLED = Text("The model has no waveform blocking, no negative-sequence discriminator, no switch-on-to-fault logic, no open-CT supervision, no tap compensation and no output delay. The real relay may act sooner or later, or block where the model does not.", "Модель не має блокування за формою кривої, дискримінатора зворотної послідовності, логіки ввімкнення на КЗ, контролю обриву кіл ТС, врахування положення РПН і затримки виходу. Справжнє реле може діяти раніше чи пізніше або блокуватися там, де модель не блокується.")
FROM_HEADER = Text("The settings are the relay's own, from the record's .hdr.", "Уставки взято з файлу .hdr осцилограми, тобто з самого реле.")
SETTINGS_CALCULATED = Text("The case has no installed settings, so the model runs on the ones that we would choose.", "Чинних уставок не задано, тому модель працює з тими, які вибрали б ми.")
UNMODELLED_IN_USE = Text("The relay has {settings}, which the model leaves out.", "У реле задано {settings}, чого модель не враховує.")
PRIMARY_ASSUMED = Text('The record does not say whether its amperes are primary or secondary. They are taken as primary; otherwise set values = "secondary" under ret670.channels.', 'Осцилограма не вказує, первинні її струми чи вторинні. Їх прийнято первинними; інакше задайте values = "secondary" у ret670.channels.')
RATIOS_DIFFER = Text("The record gives the {side} CT ratio as {recorded}, and the case as {given}. The case's is used.", "В осцилограмі коефіцієнт ТС {side} дорівнює {recorded}, а у вихідних даних — {given}. Використано останній.")
BASES_DIFFER = Text("The relay's settings are on a base current of {recorded}, but the case's transformer gives {given}, which is used. Check that they belong together.", "Уставки реле віднесено до базового струму {recorded}, а трансформатор із вихідних даних дає {given}, який і використано. Перевірте, чи вони відповідають одне одному.")
RESAMPLED = Text("The record's sampling rate varies, so it is interpolated to {count} samples a cycle.", "Частота дискретизації осцилограми змінна, тому її інтерпольовано до {count} відліків за період.")
NO_STEADY_LOAD = Text("The record has no steady load through the transformer, so the CT polarity and the clock number could not be checked.", "В осцилограмі немає усталеного навантаження трансформатора, тому полярність ТС і групу з'єднання не перевірено.")
LOAD_MISMATCH = Text("Differential current under load", "Диференційний струм під навантаженням")
UNDER_STEADY_LOAD = Text("as a share of the bias, in the first steady cycle", "у частках гальмівного струму, у першому усталеному періоді")
DIAGNOSIS = Text("Under steady load the differential current is {mismatch} of the bias. {cause}", "За усталеного навантаження диференційний струм становить {mismatch} гальмівного. {cause}")
ONE_REVERSED = Text("That fits a reversed CT on {side}, phase {phases}.", "Це відповідає зворотній полярності ТС на {side}, фаза {phases}.")
ALL_REVERSED = Text("That fits reversed CTs in all three phases on {side}. A clock number that is out by 6 looks the same.", "Це відповідає зворотній полярності ТС усіх трьох фаз на {side}. Так само виглядає помилка групи з'єднання на 6.")
ONE_SIDE = Text("one side", "одній зі сторін")
SWAPPED = Text("That fits swapped phases {phases} on {side}.", "Це відповідає переплутаним фазам {phases} на {side}.")
WRONG_CLOCK = Text("That fits a wrong clock number: {side} behaves as {fits}, but ClockNumberW{n} is {given}.", "Це відповідає хибній групі з'єднання: {side} поводиться як група {fits}, а ClockNumberW{n} дорівнює {given}.")
UNEXPLAINED = Text("No single reversed CT, swapped pair or clock number explains it. Check the CT ratios, the ratings and the channels, or look for a fault.", "Ні зворотна полярність ТС, ні переплутані фази, ні група з'єднання окремо цього не пояснюють. Перевірте коефіцієнти ТС, номінальні дані й канали або шукайте пошкодження.")

# Errors
SECTIONS_OUT_OF_ORDER = Text("must be above EndSection1", "має бути більшою за EndSection1")
NEEDS_IB = Text("must be on the relay's base, IB; got {got}. Give it as a plain multiple of the HV rated current", "має бути віднесено до бази реле IB; отримано {got}. Задайте кратність номінального струму ВН числом")
NO_SUCH_INPUT = Text("the relay has 1 A and 5 A inputs, and this CT gives {got}; correct the ratio", "реле має входи 1 А і 5 А, а цей ТС дає {got}; виправте коефіцієнт")
OTHER_WINDING_COUNT = Text("these settings are for another number of windings; use the transformer that they belong to", "ці уставки розраховано на іншу кількість обмоток; вкажіть відповідний трансформатор")
NEEDS_EVERY_SIDE = Text("needs a mapping with currents for each of {sides}; give zeros for an open side", "потрібен словник зі струмами для кожної зі сторін {sides}; для вимкненої сторони задайте нулі")
NEEDS_THREE_PHASES = Text("needs phases A, B and C on its last axis; got the shape {shape}", "остання вісь має містити фази A, B і C; отримано розмір {shape}")
NEEDS_THREE_CHANNELS = Text("needs three channels, by number or name, such as [1, 2, 3]; got {got}", "потрібні три канали, за номером або назвою, наприклад [1, 2, 3]; отримано {got}")
NEEDS_CFG = Text("is not a COMTRADE record; give its .cfg or .cff file", "не є осцилограмою COMTRADE; вкажіть її файл .cfg або .cff")
BROKEN_CFF = Text("lacks its CFG or DAT section, so it is truncated or no .cff; export the record again", "не має розділу CFG або DAT, отже обрізаний або не є .cff; експортуйте осцилограму знову")
CHANNEL_COUNTS = Text("the channel counts on line 2 do not add up, or the file is truncated; export the record again", "кількості каналів у рядку 2 не узгоджуються, або файл обрізано; експортуйте осцилограму знову")
BROKEN_CFG = Text("the configuration is truncated or inconsistent ({cause}); export the record again", "конфігурація обрізана або неузгоджена ({cause}); експортуйте осцилограму знову")
BROKEN_DAT = Text("the .dat data cannot be read ({cause}); export the record again", "неможливо прочитати дані .dat ({cause}); експортуйте осцилограму знову")
RECORD_TOO_LONG = Text("is past the limit of {samples} samples, or of {values} values in all; export a shorter part", "перевищує межу в {samples} відліків або {values} значень загалом; експортуйте коротший фрагмент")
RECORD_TOO_SHORT = Text("is shorter than two cycles; export a longer part", "коротша за два періоди; експортуйте довший фрагмент")
BAD_FREQUENCY = Text("gives the system frequency as {got} Hz; it must be 50 or 60 Hz", "вказує частоту мережі {got} Гц; має бути 50 або 60 Гц")
BAD_RATE = Text("has {got} samples a cycle, and the model needs from {low} to {high}; export it at another rate", "має {got} відліків за період, а моделі потрібно від {low} до {high}; експортуйте з іншою частотою дискретизації")
SHORT_LINE = Text("line {line} of the .dat data does not have the {count} values that the configuration promises; the record is truncated or inconsistent", "рядок {line} даних .dat не має {count} значень, указаних у конфігурації; осцилограма обрізана або неузгоджена")
SAMPLE_COUNT = Text("the .dat data has {found} samples, but the configuration promises {promised}; the record is truncated or inconsistent, so export it again", "дані .dat мають відліків: {found}, а в конфігурації вказано {promised}; осцилограма обрізана або неузгоджена, експортуйте її знову")
TIME_NOT_RISING = Text("the samples' numbers or times do not follow on; the record is inconsistent, so export it again", "номери або моменти відліків ідуть не підряд; осцилограма неузгоджена, експортуйте її знову")
MISSING_SAMPLES = Text('the channel "{name}" has a missing sample at {time}; export a part without gaps', 'у каналі "{name}" пропущено відлік у момент {time}; експортуйте фрагмент без пропусків')
BROKEN_HEADER = Text("is broken XML, or declares entities, which are refused ({cause}); give a case file with installed settings instead", "містить пошкоджений XML або оголошує сутності, що заборонено ({cause}); натомість вкажіть файл із чинними уставками")
NOT_IN_HEADER = Text("is not in the header; give a case file with installed settings instead", "немає в заголовку; натомість вкажіть файл із чинними уставками")
NEEDS_CASE = Text("has no RET670 .hdr with one differential function beside it; give the transformer and its settings with --case", "поруч немає файлу .hdr від RET670 з однією диференційною функцією; задайте трансформатор і уставки через --case")
NEEDS_SETTINGS = Text("is missing from the case; give the relay's settings there, or faults or grid to have them chosen", "не задано у вихідних даних; вкажіть там уставки реле або faults чи grid, щоб їх вибрати")
NAME_THE_CHANNELS = Text("the names do not say for certain which channels are {side} phases A, B and C. Which are they? Give them in the case file, or as --{key} 1,2,3. The channels are: {channels}", "з назв не можна напевно визначити канали фаз A, B, C сторони {side}. Які це канали? Вкажіть їх у файлі вихідних даних або як --{key} 1,2,3. Канали: {channels}")
NO_SUCH_CHANNEL = Text("{got} does not name exactly one analogue channel. The channels are: {channels}", "{got} не визначає рівно одного аналогового каналу. Канали: {channels}")
CHANNEL_TWICE = Text('the channel "{name}" is used twice; give each phase its own', 'канал "{name}" використано двічі; кожній фазі потрібен власний')
NOT_A_CURRENT = Text('the channel "{name}" is in {unit}, not in amperes; choose a current channel', 'канал "{name}" має одиницю {unit}, а не ампери; виберіть канал струму')
NO_RATIO = Text('the channel "{name}" is in secondary amperes and has no ratio; give the CT in a case file', 'канал "{name}" містить вторинні струми без коефіцієнта; задайте ТС у файлі вихідних даних')

# The proof
NETWORK = Text("the equivalent circuit", "схема заміщення")
WIDEST_PAIR = Text("the largest change of ratio on a path that a source feeds, which is between {one} and {other}", "найбільша зміна коефіцієнта трансформації на шляху від джерела: між {one} і {other}")
THROUGH_CURRENT = Text("Largest three-phase current through a winding, in HV amperes", "Найбільший струм трифазного КЗ через обмотку, в амперах ВН")
INTERNAL_FAULT = Text("Differential current of the weakest two-phase fault on {bus}", "Диференційний струм найслабшого двофазного КЗ на {bus}")
INTERNAL_EARTH = Text("Differential current of the weakest earth fault", "Диференційний струм найслабшого КЗ на землю")
EARTH_SENSITIVITY = Text("Sensitivity to earth faults", "Чутливість до КЗ на землю")
SENSITIVITY_DETAIL = Text(" Against the threshold at its own bias the ratio is {restrained}.", " Відносно порога за власного гальмівного струму коефіцієнт становить {restrained}.")
WORST_FAULT = Text("Worst external fault", "Найгірше зовнішнє КЗ")
WORST_POINT = Text("{fault}, with {low} reading low", "{fault}, коли {low} занижують струм")
FEEDING_CTS = Text("the feeding CTs", "ТС сторін живлення")
BUS_CT = Text("the {bus} CT", "ТС {bus}")
AT_A_KNEE = Text("{where}. The path from no current up to the fault comes closest at this knee", "{where}. Шлях від нуля до струму КЗ найближчий до характеристики на цьому зламі")
AT_FULL_CURRENT = Text("{where}, at the whole current", "{where}, за повного струму")
DIFFERENTIAL_RULE = Text("the largest phase of the sum of the CTs' currents, each referred to HV by the rated ratio, turned by its clock number and divided by IB", "найбільша фаза суми струмів ТС, кожен з яких зведено до ВН за номінальним коефіцієнтом, повернуто за групою з'єднання й поділено на IB")
RAISED = Text("{name} that the proof needs", "{name}, потрібна для стійкості")
FIRST_STEP = Text("raised from {earlier} to the first step at which no external fault operates the relay", "збільшено з {earlier} до першого кроку, за якого жодне зовнішнє КЗ не спричиняє спрацювання")
RAISED_FOR_PROOF = Text("The paper's settings would trip for an external fault, so these are raised until the proof holds: {names}. This rule is ours, and adds no margin beyond the relay's step.", "З уставками за статтею захист спрацював би в разі зовнішнього КЗ, тому до досягнення стійкості збільшено: {names}. Це наше правило; запасу понад крок уставки воно не додає.")
INRUSH = Text("Inrush blocking, I2/I1Ratio", "Блокування від кидка струму, I2/I1Ratio")
INRUSH_DETAIL = Text("The limit is our own. Above it, too many energisations have too little second harmonic to block.", "Ця межа наша власна. Вище від неї надто багато ввімкнень мають замало другої гармоніки для блокування.")
INRUSH_WEAK = Text("I2/I1Ratio is {ratio}. Above {usual}, our own bound, an energisation may well trip the relay.", "I2/I1Ratio становить {ratio}. Понад {usual} (наша власна межа) захист може спрацювати під час увімкнення.")
CTS_WITHOUT_DATA = Text("the e.m.f. of the CTs on {sides}, which have no class or burden given", "ЕРС ТС на {sides}, для яких не задано класу й навантаження")
VALUE_WORDS = {
    "primary": Text("primary", "первинні", "primary"),
    "secondary": Text("secondary", "вторинні", "secondary"),
}
