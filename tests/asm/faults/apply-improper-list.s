;exit 255
;stderr (1 . 2)
    R.APPLY Lib(+) Datum((1 . 2))
