;exit 255
;stderr OR needs
    R.OR $0 F32(1) F32(1)
