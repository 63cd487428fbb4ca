import streamlit as st

from umrap_app.presentation.labels import ASSUMPTIONS, BELIEF_NOTE
from umrap_app.ui import method
from umrap_app.ui.shared import shell

shell.guard()

model, paper, tests = st.tabs(
    ["How it works", "The paper's Table 5", "Test problems"], key="method_tab", on_change="rerun"
)

with model:
    left, right = st.columns(2, gap="large")
    left.markdown(f"""
### The question
Your system is made of subsystems, in a chain or in groups that back each other up. Spare units keep a subsystem up
during a repair, and each costs money. A **design** says how many units of each subsystem to buy. Its
**availability** is the share of time that the system is up:
99.99%, or four nines, is 53 minutes of downtime a year.

### Estimates, not statistics
For new equipment nobody has failure records, only judgements such as "between 40,000 and 60,000 hours". UMRAP treats
these with Liu's uncertainty theory. {BELIEF_NOTE}

Errors of judgement are not assumed to cancel out. To see how bad things can be with belief 0.9, UMRAP sets *every*
input to its 0.9 level at once. So its spreads are wider than a Monte Carlo simulation would give.

### What it assumes
""")
    left.markdown("\n".join(f"- {assumption}" for assumption in ASSUMPTIONS))
    right.markdown("""
### Outages, units on call, and capacity
- Two designs of one availability may stop often and briefly, or seldom and for long. So each also has its **outages**:
  how often failures stop it, and for how long. You can set a limit on them.
- A unit **on call**, such as a standby generator, stands idle. It can fail to start, or fail while it runs.
- With a **capacity** for each unit and a **demand**, a plant can be partly down: one of two 50% pumps out is half a
  loss at the peak. Availability is then the share of the demand that is delivered.

### Three sets of designs
- The **expected-value front** holds the designs that no other beats on both average cost and average downtime.
- The **variance front** holds those that no other beats on how *predictable* cost and downtime are.
- Their **intersection** holds those that are good value and steady too. In a large system few designs are exactly on
  both fronts, so you can allow a tolerance.

### The search
Six subsystems of one to six units make 46,656 designs, and fifty make a number with 39 digits. UMRAP starts from good
guesses, improves them with a bee colony, in which bees try small changes to the best designs so far, and then tries
each design's neighbours. Last, it bounds whole families of designs to prove that none was missed.

Each front tells you how far that got: **proved complete**, **within a proved gap**, or **best found**. A proof is
about the model and your estimates. It cannot make the estimates right.

### Source
Guo, Wang, Zheng and Wang, *Uncertain multiobjective redundancy allocation problem of repairable systems based on
artificial bee colony algorithm*, Chinese Journal of Aeronautics, 2014, doi:10.1016/j.cja.2014.10.014.
""")

if paper.open:
    with paper:
        st.markdown("""
The paper lists 25 designs of its case study. Here each is worked out again, beside the printed figures.
- **Unavailability and cost agree** within 0.6%, with failure rates ten times those that the paper's Table 4 states.
  Row 7's cost has lost its decimal point.
- **The variances do not.** The printed columns do not follow from the paper's own definition, which UMRAP uses.
- Four of the designs are not on the exact expected-value front.
""")
        method.table_5_again()

if tests.open:
    with tests:
        st.markdown(
            "The paper tries its colony on three textbook problems of 30 variables, whose best answers are known. "
            "They run here live, with 200 bees, on the same colony that solves your system."
        )
        method.zdt_live()
