package dev.backchain.config;

import dev.backchain.text.Suggest;
import java.util.Locale;

/**
 * Checks host names and addresses by their text alone, so that reading a file never waits for a name server. The
 * libraries cannot do that: Java 17's {@code InetAddress} looks up anything that is not an address, and Netty's
 * {@code NetUtil} scans the network interfaces when it is loaded.
 */
final class Hosts {
    static final String LOOPBACK = "127.0.0.1";
    private static final int MAX_CHARS = 253;

    private Hosts() {}

    /** Returns the host in lower case, without the brackets of an IPv6 address. Throws if it is malformed. */
    static String check(String host) {
        boolean bracketed = host.startsWith("[") && host.endsWith("]");
        String bare = (bracketed ? host.substring(1, host.length() - 1) : host).toLowerCase(Locale.ROOT);
        if (bare.indexOf(':') >= 0 && bare.indexOf(':') == bare.lastIndexOf(':')) {
            throw new InputException(Suggest.quote(host) + " is not a host; give the port under its own key");
        }
        boolean valid = consistsOf(bare, "0123456789.")
                ? isIpv4(bare)
                : consistsOf(bare, "0123456789.abcdefghijklmnopqrstuvwxyz-_:%") && bare.length() <= MAX_CHARS;
        if (!valid) {
            throw new InputException(Suggest.quote(host) + " is neither a host name nor an IP address");
        }
        return bare;
    }

    static boolean isLoopback(String host) {
        return host.equals("localhost")
                || (host.startsWith("127.") && isIpv4(host))
                || (host.endsWith(":1") && consistsOf(host.substring(0, host.length() - 1), "0:"));
    }

    /** Whether two servers on these hosts would clash if they used the same port. */
    static boolean overlap(String a, String b) {
        return canonical(a).equals(canonical(b)) || consistsOf(a, "0.:") || consistsOf(b, "0.:");
    }

    private static String canonical(String host) {
        return host.equals("localhost") ? LOOPBACK : host;
    }

    private static boolean isIpv4(String host) {
        String[] parts = host.split("\\.", -1);
        for (String part : parts) {
            if (part.isEmpty()
                    || part.length() > 3
                    || !consistsOf(part, "0123456789")
                    || Integer.parseInt(part) > 255) {
                return false;
            }
        }
        return parts.length == 4;
    }

    private static boolean consistsOf(String text, String allowed) {
        for (int i = 0; i < text.length(); i++) {
            if (allowed.indexOf(text.charAt(i)) < 0) {
                return false;
            }
        }
        return true;
    }
}
