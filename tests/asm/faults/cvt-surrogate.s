;exit 255
;stderr to Char
    R.CVT Char $0 0xd800
