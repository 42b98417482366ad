package dev.backchain.workload.formats;

import dev.backchain.config.InputException;
import dev.backchain.text.TextInput;
import dev.backchain.workload.input.TextBytes;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.SequenceInputStream;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The characters of an XML file, for its parser. The parser gets no bytes, because a file that was saved again as UTF-16
 * still declares its old encoding. XML may be one long line, so the limit is on what the parser takes in one piece.
 */
final class XmlText extends Reader {
    static final String OWN_DEFINITIONS =
            "the document declares entities or types of its own, and those are never loaded; remove its DOCTYPE";

    private static final int MAX_PIECE_CHARS = 1 << 24;
    private static final int HEAD_BYTES = 1 << 16;
    private static final String BYTE_ORDER_MARK = "\u00ef\u00bb\u00bf";
    private static final Pattern ENCODING =
            Pattern.compile("(?i)<\\?xml[^>]*encoding\\s*=\\s*[\"'](?!utf|ucs|unicode)([a-z][\\w.-]*)");

    private static final Pattern DOCUMENT_TYPE =
            Pattern.compile("(?s)(?:\\s|<\\?.*?\\?>|<!--.*?-->)*+(<!DOCTYPE[^>\\[]*+(>|\\[))");

    private final String file;
    private final Charset charset;
    private final Reader chars;
    private long line = 1;
    private int pieceChars;

    XmlText(TextInput input) throws IOException {
        file = input.name();
        InputStream rest = new TextBytes(input);
        String head = new String(rest.readNBytes(HEAD_BYTES), StandardCharsets.ISO_8859_1);
        head = withoutDocumentType(head.startsWith(BYTE_ORDER_MARK) ? head.substring(BYTE_ORDER_MARK.length()) : head);
        InputStream bytes =
                new SequenceInputStream(new ByteArrayInputStream(head.getBytes(StandardCharsets.ISO_8859_1)), rest);
        Matcher declared = ENCODING.matcher(head);
        charset = declared.lookingAt() && Charset.isSupported(declared.group(1))
                ? Charset.forName(declared.group(1))
                : StandardCharsets.UTF_8;
        chars = new InputStreamReader(bytes, charset.newDecoder());
    }

    /**
     * Blanks a reference to a DTD. The parser would not load it, but would take any unknown entity to be declared there,
     * and leave that out of an id without a word.
     */
    private String withoutDocumentType(String head) {
        Matcher type = DOCUMENT_TYPE.matcher(head);
        if (!type.lookingAt()) {
            return head;
        }
        if (type.group(2).equals("[")) {
            throw new InputException(file, head.substring(0, type.end()).lines().count(), OWN_DEFINITIONS);
        }
        return head.substring(0, type.start(1))
                + type.group(1).replaceAll("[^\\r\\n]", " ")
                + head.substring(type.end());
    }

    /** Notes that the parser has handed over a tag, a comment or some text, which ended on this line. */
    void endOfPiece(long lineNumber) {
        line = lineNumber;
        pieceChars = 0;
    }

    @Override
    public int read(char[] into, int offset, int length) throws IOException {
        if (pieceChars > MAX_PIECE_CHARS) {
            throw new InputException(
                    file, line, "a tag or a comment is longer than the limit of " + MAX_PIECE_CHARS + " characters");
        }
        try {
            int count = chars.read(into, offset, length);
            pieceChars += Math.max(count, 0);
            return count;
        } catch (CharacterCodingException e) {
            throw new InputException(
                    file,
                    line,
                    "the text after this line is not valid " + charset
                            + "; name its encoding in the XML declaration, or save it as UTF-8");
        }
    }

    @Override
    public void close() throws IOException {
        chars.close();
    }
}
