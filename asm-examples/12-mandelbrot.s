; A picture of the Mandelbrot set.
;
; For each point c of the plane, repeat z = z*z + c from z = 0. The longer z stays within 2 of the
; origin, the darker the point is drawn.
;
;     $0 row      $2, $3  c, real and imaginary     $6, $7  the squares of z's parts
;     $1 column   $4, $5  z, real and imaginary     $8      the rounds so far

.equ ROWS 23
.equ COLUMNS 64
.equ ROUNDS 27

    R.MOVE $0 0
row:
    R.CVT F32 $3 $0
    R.MUL $3 $3 F32(0.1)
    R.SUB $3 $3 F32(1.1)
    R.MOVE $1 0
point:
    R.CVT F32 $2 $1
    R.MUL $2 $2 F32(0.045)
    R.SUB $2 $2 F32(2.1)
    R.MOVE $4 F32(0)
    R.MOVE $5 F32(0)
    R.MOVE $8 0
round:
    R.MUL $6 $4 $4
    R.MUL $7 $5 $5
    R.ADD @ $6 $7
    R.BRANCH.GT @ F32(4) draw

    R.MUL $5 $4 $5              ; imaginary = 2 * real * imaginary + c's
    R.ADD $5 $5 $5
    R.ADD $5 $5 $3
    R.SUB $4 $6 $7              ; real = real * real - imaginary * imaginary + c's
    R.ADD $4 $4 $2
    R.ADD $8 $8 1
    R.BRANCH.LT $8 ROUNDS round
draw:
    R.DIV $8 $8 I32(ROUNDS / 9)
    R.STRING.REF @ " .:-=+*#%@" $8
    S.PRINT
    R.ADD $1 $1 1
    R.BRANCH.LT $1 COLUMNS point

    R.PRINT "\n"
    R.ADD $0 $0 1
    R.BRANCH.LT $0 ROWS row
