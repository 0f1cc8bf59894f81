;exit 255
;stderr +inf.0
    R.NUM.EXACT $0 F64(inf)
