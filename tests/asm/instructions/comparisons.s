; Equality, order and tests of type, in both forms.

    PUSHC 1
    PUSHC 1
    S.EQ
    CALL show ;=> true
    R.EQ @ 1 1
    CALL show ;=> true
    R.EQ @ 1 F32(1)
    CALL show ;=> false
    R.EQ @ F32(NaN) F32(NaN)
    CALL show ;=> false
    R.EQ @ F32(0) F32(-0)
    CALL show ;=> true
    R.EQ @ "a" "a"
    CALL show ;=> false
    R.EQ @ Datum(1/2) Datum(1/2)
    CALL show ;=> true

    PUSHC 1
    PUSHC Void
    S.NE
    CALL show ;=> true
    R.NE @ 1 Void
    CALL show ;=> true
    R.NE @ Symbol(a) Symbol(a)
    CALL show ;=> false

    PUSHC 1
    PUSHC 2
    S.TEQ
    CALL show ;=> true
    R.TEQ @ 1 2
    CALL show ;=> true
    R.TEQ @ 1 Datum(4294967296)
    CALL show ;=> false

    PUSHC IPtr(1)
    PUSHC SPtr(1)
    S.TNE
    CALL show ;=> true
    R.TNE @ IPtr(1) SPtr(1)
    CALL show ;=> true
    R.TNE @ Bool(true) Bool(false)
    CALL show ;=> false

    PUSHC 1
    PUSHC 2
    S.LT
    CALL show ;=> true
    R.LT @ 1 2
    CALL show ;=> true
    R.LT @ 2 2
    CALL show ;=> false
    R.LT @ F32(NaN) F32(1)
    CALL show ;=> false

    PUSHC Char('a')
    PUSHC Char('b')
    S.LE
    CALL show ;=> true
    R.LE @ Char('a') Char('b')
    CALL show ;=> true
    R.LE @ 2 2
    CALL show ;=> true

    PUSHC -1
    PUSHC 1
    S.GT
    CALL show ;=> false
    R.GT @ -1 1
    CALL show ;=> false
    R.GT @ F32(2) F32(1)
    CALL show ;=> true

    PUSHC 1
    PUSHC 2
    S.GE
    CALL show ;=> false
    R.GE @ 1 2
    CALL show ;=> false
    R.GE @ F32(NaN) F32(NaN)
    CALL show ;=> false
    R.GE @ 2 2
    CALL show ;=> true

    PUSHC Symbol(a)
    PUSHC Symbol(a)
    S.SAME
    CALL show ;=> true
    R.SAME @ Symbol(a) Symbol(a)
    CALL show ;=> true
    R.SAME @ Datum((1)) Datum((1))
    CALL show ;=> false

    PUSHC Datum(4294967296)
    PUSHC Datum(4294967296)
    S.EQV
    CALL show ;=> true
    R.EQV @ Datum(4294967296) Datum(4294967296)
    CALL show ;=> true
    R.EQV @ 2 F64(2)
    CALL show ;=> false
    R.EQV @ F64(0) F64(-0)
    CALL show ;=> false

    PUSHC Datum((1 #("a")))
    PUSHC Datum((1 #("a")))
    S.EQUAL
    CALL show ;=> true
    R.EQUAL @ Datum((1 #("a"))) Datum((1 #("a")))
    CALL show ;=> true
    R.EQUAL @ Datum(#0=(1 . #0#)) Datum(#0=(1 1 . #0#))
    CALL show ;=> true
    R.EQUAL @ "a" "b"
    CALL show ;=> false

    PUSHC Datum((1))
    S.IS Pair
    CALL show ;=> true
    R.IS Pair @ Datum((1))
    CALL show ;=> true
    R.IS Pair @ Nil
    CALL show ;=> false
    R.IS BigInt @ Datum(2147483648)
    CALL show ;=> true
    R.IS I32 @ Datum(2147483647)
    CALL show ;=> true
    R.IS Eof @ Eof
    CALL show ;=> true
    R.IS Procedure @ Lib(car)
    CALL show ;=> true
    EXIT

; Prints the top of the stack on a line of its own, and pops it.
show:
    R.PRINT [$sp-1]
    R.PRINT "\n"
    R.MOVE [$sp] @
    RET
