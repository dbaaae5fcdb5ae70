NAME          kleemint
ROWS
 N  COST
 L  R1
 L  R2
 L  R3
COLUMNS
    X1        COST      -4
    X1        R1        1
    X1        R2        4
    X1        R3        8
    X2        COST      -2
    X2        R2        1
    X2        R3        4
    X3        COST      -1
    X3        R3        1
RHS
    RHS       R1        5
    RHS       R2        25
    RHS       R3        125
RANGES
BOUNDS
ENDATA
