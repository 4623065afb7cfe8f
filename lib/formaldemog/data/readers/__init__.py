"""Users' files: any sheet becomes one long table, from which schedules are built.

A file passes through the modules in this order.

    reading, inspection, flags   the calls, and `formaldemog inspect`
    arguments, options           what the user has stated
    decoding                     a file or a DataFrame, as sheets of numbered records
    layouts, headers             where a table is, and what each of its columns holds
    scanning, selection          its rows, for one place and period
    long_table                   each figure with its sex, age and measure
    inputs                       which measures make each schedule
    repeats, values, series      one number for each age
    life_tables, assembly        the schedules, checked against what is human

`cells`, `ages` and `vocabulary` read single cells, by the patterns in `words`.
"""
