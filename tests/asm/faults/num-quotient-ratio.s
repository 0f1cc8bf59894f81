;exit 255
;stderr 1/2
    R.NUM.QUOTIENT $0 Datum(1/2) 1
