NAME          hypercub
ROWS
 N  COST
 L  R1
 L  R2
 L  R3
 L  R4
 L  R5
COLUMNS
    X1        COST      -1
    X1        R1        1
    X1        R5        1
    X2        COST      -2
    X2        R2        1
    X2        R5        1
    X3        COST      -3
    X3        R3        1
    X3        R5        1
    X4        COST      -4
    X4        R4        1
    X4        R5        1
RHS
    RHS       R1        200
    RHS       R2        200
    RHS       R3        200
    RHS       R4        200
    RHS       R5        700
RANGES
BOUNDS
ENDATA
