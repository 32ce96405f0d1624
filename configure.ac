AC_PREREQ([2.69])
AC_INIT([msdpd], [0.2.0])

# Autoconf removes core dumps after each probe, and would stumble over our directory of that name.
rm () {
    for rm_argument; do
        shift
        test "x$rm_argument" = xcore || set -- "$[]@" "$rm_argument"
    done
    command rm "$[]@"
}

AC_CONFIG_SRCDIR([agent/daemon/main.c])
AC_CONFIG_AUX_DIR([build-aux])

dnl The quick checks come first, so that a missing package is named at once.
AC_CHECK_TOOLS([CC], [gcc cc clang])
test -n "$CC" || AC_MSG_ERROR([a C compiler is missing; on Debian, install gcc and libc6-dev])
m4_ifndef([PKG_PROG_PKG_CONFIG], [m4_fatal([install the package pkgconf, then run autogen.sh again])])
PKG_PROG_PKG_CONFIG
test -n "$PKG_CONFIG" || AC_MSG_ERROR([pkg-config is missing; on Debian, install pkgconf])

dnl MSDPD_LIBRARY(VARIABLE, MODULE, DEBIAN-PACKAGE)
AC_DEFUN([MSDPD_LIBRARY],
    [PKG_CHECK_MODULES([$1], [$2], [], [missing="$missing${missing:+$as_nl}"
        missing="${missing}$2 is missing; on Debian, install $3"])])

missing=
MSDPD_LIBRARY([EVENT], [libevent_core >= 2.1], [libevent-dev])
MSDPD_LIBRARY([MNL], [libmnl], [libmnl-dev])
MSDPD_LIBRARY([MHD], [libmicrohttpd >= 0.9.71], [libmicrohttpd-dev])
MSDPD_LIBRARY([GNUTLS], [gnutls >= 3.6], [libgnutls28-dev])
MHD_CFLAGS="$MHD_CFLAGS $GNUTLS_CFLAGS"
MHD_LIBS="$MHD_LIBS $GNUTLS_LIBS"
MSDPD_LIBRARY([JANSSON], [jansson >= 2.14], [libjansson-dev])
MSDPD_LIBRARY([CURL], [libcurl >= 7.85], [libcurl4-openssl-dev])
MSDPD_LIBRARY([CAPNG], [libcap-ng >= 0.8], [libcap-ng-dev])
MSDPD_LIBRARY([SYSTEMD], [libsystemd], [libsystemd-dev])
MSDPD_LIBRARY([SQLITE], [sqlite3 >= 3.40], [libsqlite3-dev])
MSDPD_LIBRARY([EDIT], [libedit], [libedit-dev])
test -z "$missing" || AC_MSG_ERROR([$missing])

AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])
AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB

dnl Net-SNMP's pkg-config file would also link all of snmpd's own MIB modules.
AC_CHECK_LIB([netsnmpagent], [subagent_open_master_session],
    [AC_SUBST([SNMP_LIBS], ["-lnetsnmpagent -lnetsnmp"])],
    [AC_MSG_ERROR([Net-SNMP's AgentX library is missing; on Debian, install libsnmp-dev])],
    [-lnetsnmp])

AC_ARG_VAR([CHART_JS], [where the dashboard finds Chart.js 3 when it runs])
: "${CHART_JS:=/usr/share/javascript/chart.js/chart.min.js}"

AC_ARG_WITH([systemdsystemunitdir],
    [AS_HELP_STRING([--with-systemdsystemunitdir=DIR],
        [where msdpd.service goes @<:@PREFIX/lib/systemd/system@:>@])],
    [], [with_systemdsystemunitdir=yes])
AS_CASE([$with_systemdsystemunitdir], [yes], [with_systemdsystemunitdir='${prefix}/lib/systemd/system'])
AC_SUBST([systemdsystemunitdir], [$with_systemdsystemunitdir])
AM_CONDITIONAL([INSTALL_UNIT], [test "x$with_systemdsystemunitdir" != xno])

PKG_CHECK_MODULES([CMOCKA], [cmocka], [have_cmocka=yes],
    [AC_MSG_WARN([make check needs cmocka; on Debian, install libcmocka-dev])])
AM_CONDITIONAL([HAVE_CMOCKA], [test "x$have_cmocka" = xyes])

dnl MSDPD_TRY_FLAGS(VARIABLE, FLAGS, OTHERWISE) adds the flags if they compile and link in silence.
AC_DEFUN([MSDPD_TRY_FLAGS], [
    AC_MSG_CHECKING([whether $CC takes $2])
    saved_CFLAGS=$CFLAGS
    CFLAGS="$CFLAGS $HARDENING_CFLAGS -Werror $2"
    AC_LINK_IFELSE([AC_LANG_SOURCE([int main(void) { return 0; }])], [taken=yes], [taken=no])
    CFLAGS=$saved_CFLAGS
    AC_MSG_RESULT([$taken])
    AS_IF([test $taken = yes], [$1="$$1 $2"], [$3])])

dnl MSDPD_FLAGS(VARIABLE, FLAGS) tries the flags together, and only if that fails one by one.
AC_DEFUN([MSDPD_FLAGS], [
    flags="$2"
    MSDPD_TRY_FLAGS([$1], [$flags], [for flag in $flags; do
        MSDPD_TRY_FLAGS([$1], [$flag])
    done])
    AC_SUBST([$1])])

MSDPD_FLAGS([WARNING_CFLAGS], [-Wall -Wextra -Wshadow -Wconversion -Wformat=2 -Wstrict-prototypes \
    -Wmissing-prototypes -Wvla -Wundef -Wwrite-strings -Wlogical-op -Wduplicated-cond])
MSDPD_FLAGS([HARDENING_CFLAGS],
    [-fPIE -fstack-protector-strong -fstack-clash-protection -fcf-protection])
MSDPD_FLAGS([HARDENING_LDFLAGS], [-pie -Wl,-z,relro -Wl,-z,now -Wl,-z,noexecstack])

dnl The system tests start the sanitized programs thousands of times. These flags spare each start
dnl the relocation of megabytes of the sanitizer's data.
AS_CASE([$CFLAGS], [*-fsanitize=*], [sanitized=yes
    MSDPD_FLAGS([SANITIZER_LDFLAGS], [-static-libasan -static-libubsan -static-libtsan -no-pie])])
AM_CONDITIONAL([SANITIZED], [test "x$sanitized" = xyes])

dnl It works only with optimisation, and would hide the C library's calls from a sanitizer.
AC_MSG_CHECKING([whether to add _FORTIFY_SOURCE])
AC_COMPILE_IFELSE([AC_LANG_SOURCE([[
#if defined _FORTIFY_SOURCE || !defined __OPTIMIZE__
#error
#endif
extern int probe;]])], [fortify=yes], [fortify=no])
AS_CASE([$CFLAGS], [*-fsanitize=*], [fortify=no])
test $fortify = no || HARDENING_CFLAGS="$HARDENING_CFLAGS -D_FORTIFY_SOURCE=2"
AC_MSG_RESULT([$fortify])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
