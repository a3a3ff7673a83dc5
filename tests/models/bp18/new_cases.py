"""Makes the input tables of new rate cases: the published case, changed at random or by name."""

from random import Random

from tests.models.bp18.study import LISTS, MONTHS, published_tables
from tests.reference.bp18 import UNNAMED
from tests.reference.bp18_inputs import SEGMENTS, number
from tests.reference.bp18_rates import FPT_COMPONENT_PLACES, PLACES, VERBS_TOTAL_LINES

TABLES_WITH_A_YEAR_COLUMN = ("costs", "short_term_sales", *LISTS)
# The tables with a column for each year, and those columns.
YEAR_COLUMNS = {
    "annual_figures": ("year_{}",),
    "revenue_credits": ("year_{}_kusd",),
    "transmission_credits": ("credit_year_{}_kusd", "interest_year_{}_kusd"),
}
COST_COLUMNS = tuple(f"{segment}_kusd" for segment in SEGMENTS)
MW_COLUMNS = tuple(f"{month}_mw" for month in MONTHS)
NT_MEASURES = ("12 NCP", "12 CP", "1 NCP", "1 CP")


def row_named(tables, table, name):
    """Return the table's row of this name, which is added if there is none."""
    rows = tables.setdefault(table, [])
    if not any(row["name"] == name for row in rows):
        rows.append({"name": name})
    return next(row for row in rows if row["name"] == name)


def set_values(tables, table, values):
    """Set rows of a `name,value` table, and return the tables."""
    for name, value in values.items():
        row_named(tables, table, name)["value"] = value
    return tables


def published_with(**settings):
    return set_values(published_tables(), "settings", settings)


def drop_second_year(tables):
    for table in TABLES_WITH_A_YEAR_COLUMN:
        tables[table] = [row for row in tables[table] if int(row["year"]) == 1]
    for table, columns in YEAR_COLUMNS.items():
        for row in tables[table]:
            for column in columns:
                del row[column.format(2)]
    return set_values(tables, "settings", {"years": 1})


def add_average_third_year(tables):
    """Add a third year in which every amount is the average of the first two years'."""
    for table, columns in YEAR_COLUMNS.items():
        for row in tables[table]:
            for column in columns:
                row[column.format(3)] = sum(number(row[column.format(year)]) for year in (1, 2)) / 2
    for table, names, amounts in (
        ("costs", ("item",), COST_COLUMNS),
        ("short_term_sales", ("segment", "product"), MONTHS),
        # The lists have different rows in each year, so a row that one year lacks is halved.
        *((table, ("customer", "product", "miles"), MW_COLUMNS) for table in LISTS),
    ):
        third = {}
        for row in tables[table]:
            identity = {name: row[name] for name in names if name in row}
            average = third.setdefault(tuple(identity.values()), {"year": 3, **identity})
            for column in filter(row.__contains__, amounts):
                average[column] = average.get(column, 0) + number(row[column]) / 2
        for position, row in enumerate(third.values() if table in LISTS else ()):
            row["reference"] = f"Average {position}"
        tables[table] += third.values()
    return set_values(tables, "settings", {"years": 3})


class _RandomCase:
    """The published tables, with every year's amounts varied. Each public method is a feature."""

    def __init__(self, seed):
        self.random, self.tables = Random(seed), published_tables()
        self.years = range(1, seed % 3 + 2)
        if len(self.years) == 1:
            drop_second_year(self.tables)
        elif len(self.years) == 3:
            add_average_third_year(self.tables)
        self._vary_amounts()
        self._vary_sales()
        self._set(
            # Four seeds in a row put the leap day in each possible year.
            first_fiscal_year=2020 + seed % 4 + 4 * self.random.randrange(3),
            nt_allocation=self.random.choice(NT_MEASURES),
            scd_nt_allocation=self.random.choice(["As Network", *NT_MEASURES]),
            weekdays_per_week=self.random.randint(5, 7),
            heavy_load_hours_per_day=self.random.randint(12, 18),
            southern_peak_hours_per_day=self.random.randint(4, 16),
        )

    def _set(self, **settings):
        set_values(self.tables, "settings", settings)

    def _amount(self, least, most):
        return round(self.random.uniform(least, most), 3)

    def _vary(self, row, columns, growth=1, spread=0.2):
        for column in columns:
            if value := number(row.get(column)):
                row[column] = round(value * growth * self.random.uniform(1 - spread, 1 + spread), 3)

    def _set_each_year(self, name, value_of_year):
        row = row_named(self.tables, "annual_figures", name)
        row.update({f"year_{year}": value_of_year() for year in self.years})

    def _vary_amounts(self):
        for row in self.tables["costs"]:
            self._vary(row, COST_COLUMNS)
        for table, columns in YEAR_COLUMNS.items():
            for row in self.tables[table]:
                self._vary(row, [column.format(year) for column in columns for year in self.years])
        for row in self.tables["current_rates"]:
            self._vary(row, ["value"], spread=0.1)
        for row in self.tables["generation_input_rates"]:
            self._vary(row, ["current", "proposed"], spread=0.1)
        for name in ("nt_nonfederal_redispatch_kusd", "energy_imbalance_revenue_kusd"):
            self._set_each_year(name, lambda: self._amount(100, 500))
        self._set(
            montana_agreement_cost_kusd=self._amount(9000, 14000),
            tgt_sales_mw=self.random.randint(1500, 1900),
        )

    def _vary_sales(self):
        growth = {year: self.random.uniform(0.85, 1.15) for year in self.years}
        for row in self.tables["short_term_sales"]:
            self._vary(row, MONTHS, growth[int(row["year"])])
        for table in LISTS:
            for row in self.tables[table]:
                self._vary(row, MW_COLUMNS, growth[int(row["year"])])

    def _sell(self, table, customer, product, mw, miles=None):
        for year in self.years:
            row = {"year": year, "customer": customer, "product": product, "miles": miles}
            row["reference"] = f"Made-up {len(self.tables[table])}"
            self.tables[table].append(row | {it: self._amount(mw / 2, mw) for it in MW_COLUMNS})

    def _fraction_to_roll_in(self):
        return 1 if self.random.random() < 0.25 else self._amount(0.05, 0.95)

    def names(self):
        self._set(case_name="Made-up case", current_years=self.random.randint(1, 3))

    def further_costs(self):
        some_years = self.random.sample(self.years, max(len(self.years) - 1, 1))
        for item, years in (("Made-up wildfire fund", self.years), ("Made-up study", some_years)):
            for year in years:
                row = {column: self._amount(20, 200) for column in COST_COLUMNS[:-1]}
                row["network_kusd"] = self._amount(2000, 9000)
                row["ancillary_services_kusd"] = self._amount(1000, 4000)
                self.tables["costs"].append({"year": year, "item": item} | row)

    def spare_segment(self):
        self._set(spare_segment_name="Made-up segment")
        for row in self.tables["costs"]:
            row["spare_segment_kusd"] = round(
                number(row["network_kusd"]) * self._amount(0.01, 0.02), 3
            )
        for row in self.tables["revenue_credits"]:
            if (share := number(row["network_share"])) and self.random.random() < 0.5:
                row["spare_segment_share"] = self._amount(0.01, 0.05)
                row["network_share"] = round(share - row["spare_segment_share"], 4)
        self._set_each_year("spare_segment_sales_mw", lambda: self._amount(400, 700))
        set_values(self.tables, "current_rates", {"spare_segment": self._amount(1, 2)})

    def roll_in_utility_delivery(self):
        self._set(roll_in_utility_delivery=self._fraction_to_roll_in())

    def roll_in_eastern_intertie(self):
        self._set(roll_in_eastern_intertie=self._fraction_to_roll_in())

    def network_peak_hours(self):
        self._set(network_peak_hours_per_day=self.random.randint(4, 7))

    def eastern_peak_hours(self):
        self._set(eastern_peak_hours_per_day=self.random.randint(8, 11))

    def scd_peak_hours(self):
        self._set(scd_peak_hours_per_day=self.random.randint(19, 24))

    def net_plant_factors(self):
        self._set(net_plant_factors="From Table 1")
        for row in self.tables["revenue_credits"]:
            if row["basis"] == "net plant" and self.random.random() < 0.5:
                row.update({column: None for column in row if column.endswith("_share")})

    def fpt3_as_fpt1(self):
        self._set(fpt3_rates="As FPT-1")

    def blank_fpt_revenue(self):
        self._set_each_year("fpt_revenue_kusd", lambda: None)

    def blank_fpt3_revenue(self):
        self._set_each_year("fpt3_revenue_kusd", lambda: None)

    def verbs_totals(self):
        for total in self.random.sample(list(VERBS_TOTAL_LINES), 3):
            for row in self.tables["generation_input_rates"]:
                if row["name"].partition("/")[0] == total:
                    row["current"] = self._amount(0.3, 1.4) if row["name"] == total else None

    def gsr_cost(self):
        self._set_each_year("gsr_cost_kusd", lambda: self._amount(4000, 9000))
        current = {"long_term": 0.012, "block_1": 0.001, "block_2": 0.001, "hourly": 0.03}
        set_values(
            self.tables, "current_rates", {f"gsr/{term}": rate for term, rate in current.items()}
        )

    def named_customers(self):
        for product, mw in (("IR", 200), ("FPT-1", 40), ("FPT-3", 9), ("IS", 300), ("IM", 20)):
            self._sell("contracts", f"Made-up {product} buyer", product, mw)
        self._sell("contracts", "Grays Harbor", "IS expected", 50)

    def short_distances(self):
        self._set(
            short_distance_miles=self.random.randint(50, 100),
            short_distance_discount=self._amount(0.2, 0.6),
        )
        for product in ("PTP", "PTP no SCD"):
            self._sell("contracts", "Made-up Mill", product, 400, self.random.choice([0, 30, 120]))
        self._sell("nt_system_peak", "Vera", "NT resource", 30, miles=20)

    def unnamed_ir_sales(self):
        # The published case sells no IR in its second year.
        for row in self.tables["contracts"]:
            if (row["customer"], row["product"]) == (UNNAMED, "IR"):
                row.update({column: self._amount(150, 300) for column in MW_COLUMNS})

    def settled_rates(self):
        settled = {}
        for row in self.tables["current_rates"]:
            name = row["name"]
            if self.random.random() < 0.6:
                places = PLACES.get(name) or FPT_COMPONENT_PLACES.get(name.partition("/")[2], 3)
                rate = (number(row["value"]) or 0.02) * self.random.uniform(0.85, 1.15)
                settled[name] = round(rate, places)
        set_values(self.tables, "settled_rates", settled)


FEATURES = tuple(name for name in vars(_RandomCase) if not name.startswith("_"))


def features_of(seed):
    """Return the features of a seed's case, in the order in which they are applied."""
    random = Random(f"features {seed}")
    # The first three-year case has every feature. The first two cases split the features.
    if seed < 3:
        return (FEATURES[::2], FEATURES[1::2], FEATURES)[seed]
    return tuple(name for name in FEATURES if random.random() < 0.6)


def random_case(seed, features=None):
    """Return the tables of a case of `seed % 3 + 1` years. `write_tables` saves them as files."""
    case = _RandomCase(seed)
    for feature in features_of(seed) if features is None else features:
        getattr(case, feature)()
    return case.tables
