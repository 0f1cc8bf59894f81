;exit 255
;stderr I32(1) and F32(2.5)
    PUSHC I32(1)
    PUSHC F32(2.5)
    S.ADD
