; CVT, and how PRINT shows each type.

    PUSHC F32(-2.9)
    S.CVT I32
    CALL show ;=> -2
    R.CVT I32 @ F32(-2.9)
    CALL show ;=> -2
    R.CVT I32 @ F32(1e20)
    CALL show ;=> 2147483647
    R.CVT I32 @ F32(NaN)
    CALL show ;=> 0
    R.CVT I32 @ Char('A')
    CALL show ;=> 65
    R.CVT I32 @ Bool(true)
    CALL show ;=> 1
    R.CVT I32 @ IPtr(7)
    CALL show ;=> 7
    R.CVT I32 @ SPtr(0xffffffff)
    CALL show ;=> -1
    R.CVT F32 @ 3
    CALL show ;=> 3
    R.CVT F64 @ F32(0.5)
    CALL show ;=> 0.5
    R.CVT Bool @ 3
    CALL show ;=> true
    R.CVT Bool @ F32(0)
    CALL show ;=> false
    R.CVT Char @ 955
    CALL show ;=> λ
    R.CVT IPtr @ 2748
    CALL show ;=> IPtr(0xabc)
    R.CVT SPtr @ 16
    CALL show ;=> SPtr(0x10)
    R.CVT Void @ Void
    CALL show ;=> Void
    R.CVT String @ Symbol(set-car!)
    CALL show ;=> set-car!
    R.CVT Symbol @ "a b"
    CALL show ;=> a b

    PUSHC F32(1e10)
    S.MOVE
    CALL show ;=> 10000000000
    R.MOVE @ F32(1e10)
    CALL show ;=> 10000000000
    R.MOVE @ F64(3)
    CALL show ;=> 3.0
    R.MOVE @ Nil
    CALL show ;=> ()
    R.MOVE @ "two; \"words\""
    CALL show ;=> two; "words"
    R.MOVE @ Datum((#t #\) "a" . #u8(1)))
    CALL show ;=> (#t ) a . #u8(1))
    EXIT

; Prints the top of the stack on a line of its own, and pops it.
show:
    R.PRINT [$sp-1]
    R.PRINT "\n"
    R.MOVE [$sp] @
    RET
