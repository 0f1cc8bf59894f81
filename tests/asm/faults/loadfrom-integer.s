;exit 255
;stderr SPtr
    PUSHC 1
    R.LOADFROM $0 1
