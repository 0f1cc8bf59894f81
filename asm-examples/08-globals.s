; Global variables, which have names and outlive every frame.

    R.MOVE Global(balance) 100  ; writing a global binds it

    R.MOVE $0 25
    CALL deposit
    R.MOVE $0 -40
    CALL deposit

; `Global(name)` is found once, when the program is loaded. BIND, BOUND, LOOKUP and UNBIND
; find a global by a name that the program works out as it runs, as an interpreter must.
    R.JOIN $1 "bal" "ance"
    R.PRINT "By name: "
    R.LOOKUP @ $1
    S.PRINT

    R.UNBIND $1
    R.PRINT "\nStill bound: "
    R.BOUND @ $1
    S.PRINT
    R.PRINT "\n"
    EXIT

; Adds $0 to the balance.
deposit:
    R.ADD Global(balance) Global(balance) $0
    R.PRINT "Balance: "
    R.PRINT Global(balance)
    R.PRINT "\n"
    RET
