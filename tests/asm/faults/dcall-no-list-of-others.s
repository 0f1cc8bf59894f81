;exit 255
;stderr $12
    R.DCALL Lib(+) 14
