// Firms build abatement capacity ahead of a carbon price, because building fast is dear.
// One period is a year. An example of a linked model file: its parameters are made up.

var
    k     (long_name='Abatement capacity at the end of the year [Mt CO2/yr]')
    i     (long_name='Capacity built in the year [Mt CO2/yr]')
    q     (long_name='Value of capacity [CNY per t CO2/yr]')
    share (long_name='Spending on capacity [% of GDP]')
;

varexo
    tax (long_name='Carbon price above the reference [CNY/t CO2]')
    y   (long_name='GDP [million CNY/yr]')
;

parameters
    beta  (long_name='Discount factor')
    delta (long_name='Depreciation rate')
    phi   (long_name='Slope of the marginal cost of building')
;

beta = 0.95;
delta = 0.05;
phi = 80;

model;
    [name='capacity is worth the tax that it will save']
    q = beta*(tax(+1) + (1 - delta)*q(+1));

    [name='firms build until the marginal cost meets that value']
    phi*i = q;

    [name='accumulation']
    k = (1 - delta)*k(-1) + i;

    [name='spending']
    share = 100*phi/2*i^2/y;
end;

// A linked run takes these as its guess, and replaces the experiment below.
initval;
    y = 1e8;
end;
steady;

endval;
    tax = 100;
end;
steady;

perfect_foresight_setup(periods=200);
perfect_foresight_solver;
