; The stack, the special registers, slots and frames.

    PUSHR $pc
    CALL show ;=> IPtr(0x0)
    PUSHR $fp
    CALL show ;=> SPtr(0x0)
    PUSHR $15
    CALL show ;=> Void
    NOP
    PUSHC 1
    PUSHC 2
    PUSHC 3
    POPR $0
    POP
    PUSHR $0
    CALL show ;=> 3
    PUSHR $sp
    CALL show ;=> SPtr(0x1)

; Raising $sp gives Void, not what was there before.
    R.ADD $sp $sp 2
    R.MOVE @ [$fp+2]
    CALL show ;=> Void
    DROP 2

    PUSHC 40
    PUSHC SPtr(1)
    S.STORETO
    PUSHC SPtr(1)
    S.LOADFROM
    CALL show ;=> 40
    R.STORETO 41 $sp
    R.LOADFROM @ $sp
    CALL show ;=> 41
    R.MOVE $3 $fp
    R.MOVE @ [$3+1]
    CALL show ;=> 41

; Sources are read right to left, and the destination is found after the pops.
    PUSHC 50
    PUSHC 8
    R.SUB [$sp] [$sp] @
    R.MOVE [$sp] @
    CALL show ;=> 42

    ENTER 2
    PUSHR $fp
    CALL show ;=> SPtr(0x1)
    PUSHR $sp
    CALL show ;=> SPtr(0x3)
    R.MOVE @ [$fp]
    CALL show ;=> SPtr(0x0)
    R.MOVE @ [$fp+2]
    CALL show ;=> Void
    LEAVE
    PUSHR $sp
    CALL show ;=> SPtr(0x0)
    PUSHR $fp
    CALL show ;=> SPtr(0x0)
    EXIT

; Prints the top of the stack on a line of its own, and pops it.
show:
    R.PRINT [$sp-1]
    R.PRINT "\n"
    R.MOVE [$sp] @
    RET
