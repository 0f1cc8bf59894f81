;exit 255
;stderr -1
    R.MAKE Vector $0 -1 0
