# %% [markdown]
# # Testing the theory
#
# ## A test on real countries

# %% [markdown]
# ### The rule
#
# This rule was written down and committed to the book's repository before any prediction error had
# been computed, and it has not been changed since.
#
# **Countries.** Take each country's net reproduction rate (NRR) in 1950, 1955, ..., 2020. Its
# *decline* runs from the year of the highest NRR to the year of the lowest one after that. A country
# is in the test if
#
# 1. its NRR is at least 1.2 at the start of the decline, and below 1 in 2020;
# 2. the decline lasts at least 30 years;
# 3. a least-squares line through the logarithm of the NRR explains at least 90 % of its variance
#    over the decline.
#
# **Cases.** Each of 1950, 1960, ..., 2020 that lies in a country's decline, ends included, is a case.
# None is dropped. The truth is the momentum of the women's real age structure, by Preston and
# Guillot's formula.
#
# **What a prediction may know.** The line gives $k$, and $t = 0$ where it crosses replacement. $\mu$ is
# the stationary mean age of childbearing, averaged over the decline. Mortality is the life table of the
# case's year, and a least-squares fit of $\log h = \log\alpha + ba - ct$ to women's death rates in the
# age groups 30-34 to 80-84, at their middles, over the decline; a negative $c$ is set to 0. No
# prediction sees an age structure.
#
# | prediction | formula |
# |---|---|
# | pseudostable | Equation 14 of Feichtinger, Rau and Novák, with the year's life table. |
# | joint | The same, times chapter 15's mortality factor and interaction for the fitted $\alpha$, $b$, $c$. |
# | Keyfitz, fitted | Keyfitz's formula with the same line, $\mu$ and life table: $R = e^{kt}$, $r = kt/\mu$. |
# | Keyfitz, observed | Keyfitz's formula with the year's own fertility schedule and life table. |
#
# **Error.** The error is $100 \log(\text{prediction}/\text{truth})$, which reads as a percentage. A
# prediction's score is the median of its absolute errors over all cases.
#
# **Verdict.** The theory is the joint prediction. It passes the *comparison* if its score is below
# those of both forms of Keyfitz's formula, and it passes on *accuracy* if its score is 5 or less. We
# also report the scores by calendar decade and by years since the decline began, and the ten worst
# cases.
