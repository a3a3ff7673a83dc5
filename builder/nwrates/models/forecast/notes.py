"""Starts the workbook, with the text of About and Notes. A "game" is one simulation trial."""

from nwrates.models.forecast.inputs.case import Case
from nwrates.models.forecast.inputs.tables import GAMES_IN_THE_STUDY
from nwrates.sheets.book import FROM_OUTSIDE, MADE_UP, Book


def new_book(case: Case) -> Book:
    games = case.settings.games
    notices = []
    if case.settings.made_up:
        notices += [MADE_UP, "The results do not reproduce the published study's tables."]
    if case.sales and games < GAMES_IN_THE_STUDY:
        notices.append(
            f"This workbook runs {games:,} games (simulation trials); the study runs "
            f"{GAMES_IN_THE_STUDY:,}."
        )
    return Book(
        model="forecast",
        title="Transmission sales forecast",
        description=(
            "Forecasts NT and Utility Delivery load from weather, and short-term sales from "
            "streamflow and price spreads. The regressions and the Monte Carlo simulation are "
            "live formulas."
        ),
        publication=(
            "Bonneville Power Administration, BP-18 Transmission Rates Study and Documentation, "
            "sections 2.2.1, 2.2.2.2, 2.3.1.2 and 2.5."
        ),
        notice=" ".join(notices),
        how_to_use=(
            "The Sales sheet has the forecast, Simulation has the range of possible short-term "
            "sales, and Model fit shows how well each regression fits its history.",
            "Correct the history in the yellow cells, add to it in the blank yellow rows, or "
            "clear a cell to drop an outlier. Every regression and game recalculates. On Settings "
            "you can choose one water year or change the assumed Southern Intertie hourly rate.",
            "To carry the results into the BP-18 rate model, save this file and run this at a "
            "command prompt, outside Excel: nwrates build bp18 --sales-from forecast.xlsx. It "
            "creates a new rate model workbook.",
        ),
        notes=_NOTES,
    )


_NOTES = {
    "Sales not forecast here": (
        "Long-term PTP, IR, FPT, Southern Intertie and Montana Intertie sales (sections 2.2.2.1, "
        "2.2.3, 2.2.4, 2.3.1.1 and 2.3.2) come from contracts and are entered in the BP-18 "
        "rate model. That model also derives the SCD and GSR sales of section 2.4."
    ),
    "Making a new copy": (
        "More rows, or a different number of games or years, take a new copy of the workbook. This "
        "is done outside Excel, with the nwrates program; ask whoever supplied the workbook if you "
        "do not have it. At a command prompt, “nwrates extract forecast.xlsx my-inputs” saves your "
        "inputs as CSV files in the folder my-inputs. Add history or forward prices to those "
        "files, or edit games or years (1 to 3) in settings.csv. Then “nwrates build forecast "
        "--inputs my-inputs --out new” writes a workbook with those inputs to the folder new."
    ),
    "Regressions": (
        "The study does not publish its coefficients or functional forms. Each regression here is "
        "linear and uses ordinary least squares. Sales are fitted in aMW, with 24 hours in every "
        "day."
    ),
    "Missing months": (
        "A month is left out of a regression if its value or any explanatory variable is missing. "
        "A regression needs at least two observations of each calendar month."
    ),
    "Excluded variables": (
        "An explanatory variable gets a coefficient of 0 if it never varies, or if it is nonzero "
        "in too few months (such as cooling degree days on the coast). The Model fit sheet marks "
        "it “Excluded”."
    ),
    "§2.2.1.1, degree days": (
        "The study describes counting the days above and below a base temperature. This workbook "
        "departs from that description. It uses standard heating and cooling degree days (HDD and "
        "CDD), which add up the degrees by which each day is below or above the base."
    ),
    "§2.2.1.1, normal weather": (
        "The study averages 1970 through 2004. Choose the years on Settings, or leave them blank "
        "to use the station's entire record."
    ),
    "§2.2.1.2, coincident peak": (
        "The study does not say how it adjusts loads to the hour of the transmission system peak. "
        "This workbook uses the coincident factor method of section 2.2.1.1, step 3. A calendar "
        "month with no coincident load data gets a factor of 100%, which overstates sales."
    ),
    "Prices in a game": (
        "A game is one trial of the simulation. The study's price model is not public. "
        f"{FROM_OUTSIDE} a game's price spread is the forward spread, plus the spread's "
        "historical response to streamflow, plus a normally distributed random error. Both "
        "California hubs get the same deviation from their forward spreads. A game's months share "
        "one water year but are otherwise independent. A game uses the same draws in every year "
        "of the rate period."
    ),
    "§2.3.1.2, variance": (
        "The study says only that the variance of sales rises with the net price spread. Here the "
        "standard deviation is a linear function of the net spread, fitted to the absolute "
        "residuals, and is never less than 0. The workbook calls this the volatility regression. "
        "The net spread is NP-15 (for the AC Intertie) or SP-15 (for the DC Intertie), minus "
        "Mid-C, minus the Southern Intertie hourly transmission rate."
    ),
    "Simulation": (
        "Sales in a game cannot be negative, so where sales are small the average of the games is "
        "higher than the regression estimate. The Simulation sheet shows the regression estimate, "
        "at the games' average streamflow and price spread, and the increase from setting "
        "negative sales to 0. The remaining difference from the average is sampling error. The "
        "games do not include uncertainty in the coefficients. Sales are not capped at any line's "
        "capacity."
    ),
    "Products": (
        "Network sales are split among Block 1, Block 2 and hourly service by each calendar "
        "month's historical shares. Block 1 is days 1 through 5 of a reservation, and Block 2 is "
        "day 6 and beyond. On the Southern Intertie, all north-to-south sales (AC and DC) are "
        "hourly, and Block 1 and Block 2 are south to north only. South-to-north Southern "
        "Intertie sales are each calendar month's average over all the history entered; the study "
        "uses two years."
    ),
    "Back-test": (
        "The back-test refits each regression without its most recent months, and then predicts "
        "those months. Each % error is the sum of the absolute errors divided by the sum of the "
        "actual values. The first error uses the actual weather, streamflow and prices, which a "
        "real forecast would not know. Normal weather can include the months held out, so that "
        "error may be slightly understated. The last error, for comparison, simply repeats the "
        "same month of the previous year."
    ),
}
