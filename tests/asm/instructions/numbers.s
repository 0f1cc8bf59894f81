; Scheme's arithmetic on any numbers, in both forms.

    PUSHC 2147483647
    PUSHC 1
    S.NUM.ADD
    CALL show ;=> 2147483648
    R.NUM.ADD @ 2147483647 1
    CALL show ;=> 2147483648
    R.NUM.ADD @ Datum(1/2) F64(0.25)
    CALL show ;=> 0.75

    PUSHC Datum(2147483648)
    PUSHC 1
    S.NUM.SUB
    CALL show ;=> 2147483647
    R.NUM.SUB @ Datum(2147483648) 1
    CALL show ;=> 2147483647

    PUSHC 65536
    PUSHC 65536
    S.NUM.MUL
    CALL show ;=> 4294967296
    R.NUM.MUL @ 65536 65536
    CALL show ;=> 4294967296
    R.NUM.MUL @ Datum(+i) Datum(+i)
    CALL show ;=> -1

    PUSHC 6
    PUSHC -4
    S.NUM.DIV
    CALL show ;=> -3/2
    R.NUM.DIV @ 6 -4
    CALL show ;=> -3/2
    R.NUM.DIV @ F64(1) F64(0)
    CALL show ;=> +inf.0

    PUSHC -7
    PUSHC 2
    S.NUM.QUOTIENT
    CALL show ;=> -3
    R.NUM.QUOTIENT @ -7 2
    CALL show ;=> -3
    R.NUM.QUOTIENT @ -2147483648 -1
    CALL show ;=> 2147483648

    PUSHC -7
    PUSHC 2
    S.NUM.REMAINDER
    CALL show ;=> -1
    R.NUM.REMAINDER @ -7 2
    CALL show ;=> -1

    PUSHC -7
    PUSHC 2
    S.NUM.MODULO
    CALL show ;=> 1
    R.NUM.MODULO @ -7 2
    CALL show ;=> 1

    PUSHC 2
    PUSHC 70
    S.NUM.POW
    CALL show ;=> 1180591620717411303424
    R.NUM.POW @ 2 70
    CALL show ;=> 1180591620717411303424
    R.NUM.POW @ 2 -2
    CALL show ;=> 1/4

    PUSHC F64(0.75)
    S.NUM.EXACT
    CALL show ;=> 3/4
    R.NUM.EXACT @ F64(0.75)
    CALL show ;=> 3/4

    PUSHC Datum(1/8)
    S.NUM.INEXACT
    CALL show ;=> 0.125
    R.NUM.INEXACT @ Datum(1/8)
    CALL show ;=> 0.125

    PUSHC 2
    PUSHC F64(2)
    S.NUM.EQ
    CALL show ;=> true
    R.NUM.EQ @ 2 F64(2)
    CALL show ;=> true
    R.NUM.EQ @ F64(NaN) F64(NaN)
    CALL show ;=> false

    PUSHC Datum(1/3)
    PUSHC F64(0.5)
    S.NUM.LT
    CALL show ;=> true
    R.NUM.LT @ Datum(1/3) F64(0.5)
    CALL show ;=> true
    R.NUM.LT @ 2 2
    CALL show ;=> false

    PUSHC 3
    PUSHC 2
    S.NUM.LE
    CALL show ;=> false
    R.NUM.LE @ 3 2
    CALL show ;=> false
    R.NUM.LE @ 2 2
    CALL show ;=> true

    PUSHC Datum(4294967296)
    PUSHC 1
    S.NUM.GT
    CALL show ;=> true
    R.NUM.GT @ Datum(4294967296) 1
    CALL show ;=> true
    R.NUM.GT @ 2 2
    CALL show ;=> false

    PUSHC 1
    PUSHC Datum(3/2)
    S.NUM.GE
    CALL show ;=> false
    R.NUM.GE @ 1 Datum(3/2)
    CALL show ;=> false
    R.NUM.GE @ 2 2
    CALL show ;=> true
    EXIT

; Prints the top of the stack on a line of its own, and pops it.
show:
    R.PRINT [$sp-1]
    R.PRINT "\n"
    R.MOVE [$sp] @
    RET
