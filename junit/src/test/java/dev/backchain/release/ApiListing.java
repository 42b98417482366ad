package dev.backchain.release;

import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.stream.Collectors;
import javassist.bytecode.AccessFlag;
import javassist.bytecode.ClassFile;
import javassist.bytecode.ExceptionsAttribute;
import javassist.bytecode.FieldInfo;
import javassist.bytecode.InnerClassesAttribute;
import javassist.bytecode.MethodInfo;
import javassist.bytecode.SignatureAttribute;

/**
 * An API as text, which can stand in for the jar that japicmp wants. A type's line is followed by one indented line for
 * each member. A line has five fields: flags; name; supertypes, or descriptor; generic signature; exceptions. Lists have
 * commas, and {@code -} is nothing.
 */
final class ApiListing {
    private static final String NOTHING = "-";
    private static final Map<Integer, String> FLAGS = new TreeMap<>(Map.of(
            AccessFlag.PUBLIC, "public",
            AccessFlag.PROTECTED, "protected",
            AccessFlag.STATIC, "static",
            AccessFlag.FINAL, "final",
            AccessFlag.VARARGS, "varargs",
            AccessFlag.INTERFACE, "interface",
            AccessFlag.ABSTRACT, "abstract",
            AccessFlag.ANNOTATION, "annotation",
            AccessFlag.ENUM, "enum"));

    private ApiListing() {}

    static String line(int flags, String name, String type, SignatureAttribute generic, ExceptionsAttribute thrown) {
        return String.join(
                " ",
                FLAGS.keySet().stream()
                        .filter(flag -> (flags & flag) != 0)
                        .map(FLAGS::get)
                        .collect(Collectors.joining(",")),
                name,
                type,
                generic == null ? NOTHING : generic.getSignature(),
                thrown == null ? NOTHING : String.join(",", thrown.getExceptions()));
    }

    /** Classes that have these members, and no code. */
    static List<ClassFile> read(String listing) {
        List<ClassFile> types = new ArrayList<>();
        for (String line : listing.lines().toList()) {
            String[] fields = line.strip().split(" ");
            if (line.startsWith(" ")) {
                addMember(types.get(types.size() - 1), fields);
            } else {
                types.add(type(fields));
            }
        }
        return types;
    }

    static void writeJar(List<ClassFile> types, Path jar) throws IOException {
        try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar))) {
            for (ClassFile type : types) {
                out.putNextEntry(new JarEntry(type.getName().replace('.', '/') + ".class"));
                type.write(new DataOutputStream(out));
            }
        }
    }

    private static ClassFile type(String[] fields) {
        int flags = flags(fields[0]);
        String name = fields[1];
        String[] supertypes = fields[2].split(",");
        ClassFile type = new ClassFile((flags & AccessFlag.INTERFACE) != 0, name, supertypes[0]);
        type.setAccessFlags(flags & ~AccessFlag.STATIC);
        type.setInterfaces(Arrays.copyOfRange(supertypes, 1, supertypes.length));
        if (!fields[3].equals(NOTHING)) {
            type.addAttribute(new SignatureAttribute(type.getConstPool(), fields[3]));
        }
        int dollar = name.lastIndexOf('$');
        if (dollar > 0) {
            InnerClassesAttribute nesting = new InnerClassesAttribute(type.getConstPool());
            nesting.append(name, name.substring(0, dollar), name.substring(dollar + 1), flags);
            type.addAttribute(nesting);
        }
        return type;
    }

    private static void addMember(ClassFile type, String[] fields) {
        SignatureAttribute generic =
                fields[3].equals(NOTHING) ? null : new SignatureAttribute(type.getConstPool(), fields[3]);
        if (!fields[2].startsWith("(")) {
            FieldInfo field = new FieldInfo(type.getConstPool(), fields[1], fields[2]);
            field.setAccessFlags(flags(fields[0]));
            if (generic != null) {
                field.addAttribute(generic);
            }
            type.addField2(field);
            return;
        }
        MethodInfo method = new MethodInfo(type.getConstPool(), fields[1], fields[2]);
        method.setAccessFlags(flags(fields[0]));
        if (generic != null) {
            method.addAttribute(generic);
        }
        if (!fields[4].equals(NOTHING)) {
            ExceptionsAttribute thrown = new ExceptionsAttribute(type.getConstPool());
            thrown.setExceptions(fields[4].split(","));
            method.setExceptionsAttribute(thrown);
        }
        type.addMethod2(method);
    }

    private static int flags(String words) {
        List<String> given = List.of(words.split(","));
        return FLAGS.keySet().stream()
                .filter(flag -> given.contains(FLAGS.get(flag)))
                .reduce(0, (a, b) -> a | b);
    }
}
