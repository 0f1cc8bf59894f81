; Cookie's strict arithmetic and logic, in both forms.

    PUSHC 40
    PUSHC 2
    S.ADD
    CALL show ;=> 42
    R.ADD @ 40 2
    CALL show ;=> 42
    R.ADD @ 2147483647 1
    CALL show ;=> -2147483648
    R.ADD @ F32(0.1) F32(0.2)
    CALL show ;=> 0.3
    R.ADD @ F32(16777216) F32(1)
    CALL show ;=> 16777216
    R.ADD @ IPtr(1) 2
    CALL show ;=> IPtr(0x3)
    R.ADD @ SPtr(0xffffffff) 2
    CALL show ;=> SPtr(0x1)

    PUSHC 7
    PUSHC 2
    S.SUB
    CALL show ;=> 5
    R.SUB @ 7 2
    CALL show ;=> 5
    R.SUB @ F32(1) F32(2.5)
    CALL show ;=> -1.5
    R.SUB @ SPtr(0) 1
    CALL show ;=> SPtr(0xffffffff)

    PUSHC 6
    PUSHC -7
    S.MUL
    CALL show ;=> -42
    R.MUL @ 6 -7
    CALL show ;=> -42
    R.MUL @ 65536 65537
    CALL show ;=> 65536
    R.MUL @ F32(1.5) F32(2)
    CALL show ;=> 3

    PUSHC -7
    PUSHC 2
    S.DIV
    CALL show ;=> -3
    R.DIV @ -7 2
    CALL show ;=> -3
    R.DIV @ -2147483648 -1
    CALL show ;=> -2147483648
    R.DIV @ F32(1) F32(3)
    CALL show ;=> 0.33333334
    R.DIV @ F32(1) F32(0)
    CALL show ;=> inf
    R.DIV @ F32(0) F32(0)
    CALL show ;=> NaN

    PUSHC -7
    PUSHC 2
    S.MOD
    CALL show ;=> -1
    R.MOD @ -7 2
    CALL show ;=> -1
    R.MOD @ 7 -2
    CALL show ;=> 1
    R.MOD @ -2147483648 -1
    CALL show ;=> 0
    R.MOD @ F32(7.5) F32(2)
    CALL show ;=> 1.5

    PUSHC 12
    PUSHC 10
    S.AND
    CALL show ;=> 8
    R.AND @ 12 10
    CALL show ;=> 8
    R.AND @ Bool(true) Bool(false)
    CALL show ;=> false

    PUSHC 12
    PUSHC 10
    S.OR
    CALL show ;=> 14
    R.OR @ 12 10
    CALL show ;=> 14
    R.OR @ Bool(true) Bool(false)
    CALL show ;=> true

    PUSHC 12
    PUSHC 10
    S.XOR
    CALL show ;=> 6
    R.XOR @ 12 10
    CALL show ;=> 6
    R.XOR @ Bool(true) Bool(true)
    CALL show ;=> false

    PUSHC 5
    S.NEG
    CALL show ;=> -5
    R.NEG @ 5
    CALL show ;=> -5
    R.NEG @ -2147483648
    CALL show ;=> -2147483648
    R.NEG @ F32(2.5)
    CALL show ;=> -2.5

    PUSHC 0
    S.NOT
    CALL show ;=> -1
    R.NOT @ 0
    CALL show ;=> -1
    R.NOT @ Bool(false)
    CALL show ;=> true
    EXIT

; Prints the top of the stack on a line of its own, and pops it.
show:
    R.PRINT [$sp-1]
    R.PRINT "\n"
    R.MOVE [$sp] @
    RET
