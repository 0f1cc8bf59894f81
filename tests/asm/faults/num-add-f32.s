;exit 255
;stderr CVT F64
    R.NUM.ADD $0 F32(1) 1
