;exit 255
;stderr no items
    R.STRING.REF $0 "" 0
