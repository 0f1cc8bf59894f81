;exit 255
;stderr `early` is used before
    R.CHECK Symbol(early) Unassigned
