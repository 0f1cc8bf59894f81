;exit 255
;stderr but not Symbol
    R.MAKE Symbol $0 1 0
