; A loop in stack code, which keeps its counter in the slot below one that it never touches. It ends in a fault.
        PUSHC 0
start:  PUSHC 7
again:  PUSHR $fp
        PUSHC 1
        S.ADD
        S.LOADFROM
        PUSHC 1
        S.ADD
        POPR $0
        PUSHR $0
        R.STORETO @ SPtr(0x1)
        R.BRANCH.LT $0 10000000 again
        R.DIV $0 $0 0
