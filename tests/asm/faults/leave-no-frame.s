;exit 255
;stderr LEAVE needs
    PUSHC 1
    R.MOVE $fp $sp
    LEAVE
