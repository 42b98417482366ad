package dev.backchain.view.live;

import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Decides who is served. Loopback alone is not enough: other users of the machine reach it, which the token answers,
 * and so does any web page in the user's browser, which the checks of Host and Origin answer.
 */
final class AccessCheck {
    /** Any port, since a tunnel may have another at its near end. */
    private static final Pattern LOOPBACK = Pattern.compile("(?i)(127\\.0\\.0\\.1|localhost|\\[::1])(:\\d{1,5})?");

    private static final String BEARER = "Bearer ";
    private static final int TOKEN_BYTES = 16;

    private final String token;

    AccessCheck() {
        byte[] bytes = new byte[TOKEN_BYTES];
        new SecureRandom().nextBytes(bytes);
        token = HexFormat.of().formatHex(bytes);
    }

    String token() {
        return token;
    }

    /** Empty if the request may pass. */
    Optional<Reply> refusal(HttpHeaders headers, String tokenInAddress) {
        List<String> hosts = headers.getAll("Host");
        if (hosts.size() != 1 || !LOOPBACK.matcher(hosts.get(0)).matches()) {
            return Optional.of(Reply.text(HttpResponseStatus.FORBIDDEN, "the Host must be 127.0.0.1 or localhost"));
        }
        if (!headers.getAll("Origin").stream().allMatch(("http://" + hosts.get(0))::equalsIgnoreCase)) {
            return Optional.of(Reply.text(HttpResponseStatus.FORBIDDEN, "requests from other origins are refused"));
        }
        String header = headers.get("Authorization", "");
        boolean inHeader = header.regionMatches(true, 0, BEARER, 0, BEARER.length());
        String given = inHeader ? header.substring(BEARER.length()) : tokenInAddress;
        if (!MessageDigest.isEqual(given.getBytes(StandardCharsets.UTF_8), token.getBytes(StandardCharsets.UTF_8))) {
            return Optional.of(Reply.text(
                    HttpResponseStatus.UNAUTHORIZED,
                    "the token is missing or wrong; use the address that 'backchain up --ui' printed"));
        }
        return Optional.empty();
    }
}
