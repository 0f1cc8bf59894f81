; A call made by hand in every ten steps, all inside one outer call. It ends in a fault.
start:  PUSHC 7
        PUSHR $pc
        JUMP count
        R.DIV $0 $0 0

count:  PUSHC 0
again:  PUSHR $pc
        JUMP add
        R.BRANCH.LT [$sp] 10000000 again
        POP
        PUSHC 2
        S.ADD
        S.DJUMP

add:    R.MOVE @ [$sp-1]
        PUSHC 1
        S.ADD
        R.MOVE [$sp-1] @
        PUSHC 2
        S.ADD
        S.DJUMP
