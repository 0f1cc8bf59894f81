; Closures, multiple values and snapshots, in both forms.

    R.CLOSURE $5 1 2 captured
    R.DCALL $5 0
    PUSHR $0
    CALL show ;=> (1 . 2)
    R.SETCAPTURED $5 3 1
    R.DCALL $5 0
    PUSHR $0
    CALL show ;=> (1 . 3)
    PUSHC 4
    PUSHC 5
    S.CLOSURE 2 captured
    POPR $5
    PUSHR $5
    PUSHC 6
    S.SETCAPTURED 0
    R.DCALL $5 0
    PUSHR $0
    CALL show ;=> (6 . 5)
    R.SAME @ Proc(captured) Proc(captured)
    CALL show ;=> true

    R.VALUES $5 1 2 3
    R.UNPACK $5
    ARGS 3
    R.LIST @ $0 $1 $2
    CALL show ;=> (1 2 3)
    PUSHC 4
    PUSHC 5
    S.VALUES 2
    S.UNPACK
    R.LIST @ $0 $1 $2
    CALL show ;=> (4 5 3)
    R.VALUES @ 6
    CALL show ;=> 6

; The one call returns three times, and each time the slot is as the snapshot saved it.
    PUSHC 10
    CALL capture
    R.ADD [$sp] [$sp] $0
    R.MOVE @ [$sp]
    CALL show ;=> 10
;=> 11
;=> 12
    R.BRANCH.EQ $0 1 by_stack
    R.BRANCH.EQ $0 2 resumed
    R.RESUME $6 1
by_stack:
    PUSHR $7
    PUSHC 2
    S.RESUME
resumed:
    POP
    EXIT

; Prints the top of the stack on a line of its own, and pops it.
show:
    R.PRINT [$sp-1]
    R.PRINT "\n"
    R.MOVE [$sp] @
    RET

captured:
    R.CAPTURED @ $15 0
    PUSHR $15
    S.CAPTURED 1
    R.CONS $0 @ @
    RET
capture:
    S.SNAPSHOT
    R.SNAPSHOT $6 1
    POPR $7
    R.MOVE $0 0
    RET
