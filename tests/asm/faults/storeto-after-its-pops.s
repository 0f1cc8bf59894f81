;exit 255
;stderr 0x2
    PUSHC 1
    PUSHC 2
    PUSHC SPtr(2)
    S.STORETO
