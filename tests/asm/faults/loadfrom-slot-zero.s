;exit 255
;stderr 0x0
    PUSHC 1
    R.LOADFROM $0 $fp
