dist_man_MANS = docs/kof.1
EXTRA_DIST += docs
