"""The cost that the LP minimises."""

from .variables import Expression, Model


def system_cost(m: Model) -> Expression:
    """The LP minimises the present value of all costs that can still be chosen, in million CNY.

        sum of weight * (variable_cost + excise) * activity
        + sum of weight * (annuity + hurdle_premium + fixed_cost) * new plant standing
        - sum of weight * fixed_cost * closed

        weight  = sum over the period's years of (1 + discount_rate) ** (discount_year - year)
        annuity = investment_cost * rate / (1 - (1 + rate) ** -lifetime)
                  * (1 + rate) ** (investment_lead - 1)

    `rate` is the discount rate. `hurdle_premium` is what the annuity would rise by at the
    technology's hurdle rate.

    Plant pays its annuity only within the horizon, which credits its remaining life by a sinking
    fund. With `straight_line_salvage` the annuity repays the investment less the present value of
    the share left unused at the horizon. Plant that closes early saves its fixed cost, and goes on
    paying its annuity. A tax on an emission adds `weight * tax * emitted`.
    """
    weight = {period: m.timeline.weight(period) for period in m.timeline.periods}
    running = sum(
        weight[op.period] * cost * m.activity(op)
        for op in m.operations
        if (cost := op.variable_cost + op.technology.parameter("excise", op.period))
    )
    owning = sum(
        weight[fleet.period]
        * share
        * sum(m.capacity_costs(fleet, built).values())
        * m.pyomo.new_capacity[fleet.technology.name, built]
        for fleet in m.fleets
        for built, share in fleet.standing.items()
    )
    saved = sum(
        weight[period] * m.inputs.technologies[name].fixed_cost(built, period) * closed
        for (name, period, built), closed in m.pyomo.closed.items()
    )
    return running + owning - saved
