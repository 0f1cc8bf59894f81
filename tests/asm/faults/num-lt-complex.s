;exit 255
;stderr 1+2i
    R.NUM.LT $0 Datum(1+2i) 1
