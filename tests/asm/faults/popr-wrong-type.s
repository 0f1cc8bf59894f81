;exit 255
;stderr SPtr
    PUSHC 1
    POPR $fp
