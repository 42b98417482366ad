package dev.backchain.release;

import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreePath;
import com.sun.source.util.Trees;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import javassist.bytecode.AccessFlag;
import javassist.bytecode.ClassFile;
import javassist.bytecode.Descriptor;
import javassist.bytecode.FieldInfo;
import javassist.bytecode.MethodInfo;
import javassist.bytecode.SignatureAttribute;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/** Lists what a release promises: what is public in these sources, unless its Javadoc starts with "Internal". */
final class PublicApi {
    private static final String SOURCES = "glob:**/main/java/dev/backchain/{cluster/*,config/*,junit/*,"
            + "gc/Collector,gc/CollectorPlan,gc/CollectorContext,gc/MessageKind,gc/Pacer,gc/Reclaimer,gc/Timer,"
            + "gc/TerminationDetector,heap/PointerListener,heap/BlockWords,heap/PointerWords,plugin/Plan,"
            + "references/ReferencePlan,references/ReferenceContext,dsm/references/ReferenceProtocol,"
            + "alloc/Allocator,alloc/AllocatorPlan,alloc/AllocatorSettings,alloc/Memory,"
            + "heap/Blocks,heap/HeapListener,heap/TrackingKind,protocol/RecordReader}.java";

    private final Trees trees;
    private final StringBuilder listing = new StringBuilder();

    private PublicApi(Trees trees) {
        this.trees = trees;
    }

    /** The classes of the sources under {@code root} must be on the class path. */
    static String list(Path root) throws IOException {
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        try (StandardJavaFileManager files = compiler.getStandardFileManager(null, null, null);
                Stream<Path> all = Files.walk(root)) {
            List<Path> sources = all.filter(root.getFileSystem().getPathMatcher(SOURCES)::matches)
                    .sorted()
                    .toList();
            JavacTask task = (JavacTask)
                    compiler.getTask(null, files, null, null, null, files.getJavaFileObjectsFromPaths(sources));
            PublicApi api = new PublicApi(Trees.instance(task));
            for (CompilationUnitTree unit : task.parse()) {
                for (Tree type : unit.getTypeDecls()) {
                    api.add(unit.getPackageName() + ".", new TreePath(new TreePath(unit), type));
                }
            }
            return api.listing.toString();
        }
    }

    /** Null if the class path has no such class. */
    static ClassFile load(String name) throws IOException {
        try (InputStream in = PublicApi.class.getResourceAsStream("/" + name.replace('.', '/') + ".class")) {
            return in == null ? null : new ClassFile(new DataInputStream(in));
        }
    }

    private void add(String prefix, TreePath path) throws IOException {
        if (!(path.getLeaf() instanceof ClassTree source) || isInternal(path)) {
            return;
        }
        ClassFile type = load(prefix + source.getSimpleName());
        int flags = type.getInnerAccessFlags() < 0 ? type.getAccessFlags() : type.getInnerAccessFlags();
        if (!isVisible(flags)) {
            return;
        }
        List<String> supertypes = new ArrayList<>(List.of(type.getInterfaces()));
        supertypes.add(0, type.getSuperclass());
        SignatureAttribute generic = (SignatureAttribute) type.getAttribute(SignatureAttribute.tag);
        listing.append(ApiListing.line(flags, type.getName(), String.join(",", supertypes), generic, null) + "\n");
        addMembers(type, internalMembers(path, source));
        for (Tree member : source.getMembers()) {
            add(type.getName() + "$", new TreePath(path, member));
        }
    }

    private void addMembers(ClassFile type, Set<String> internal) {
        List<String> lines = new ArrayList<>();
        for (FieldInfo field : type.getFields()) {
            if (isVisible(field.getAccessFlags()) && !internal.contains(field.getName())) {
                SignatureAttribute generic = (SignatureAttribute) field.getAttribute(SignatureAttribute.tag);
                lines.add(
                        ApiListing.line(field.getAccessFlags(), field.getName(), field.getDescriptor(), generic, null));
            }
        }
        for (MethodInfo method : type.getMethods()) {
            if (isVisible(method.getAccessFlags())
                    && !internal.contains(
                            method.getName() + "/" + Descriptor.numOfParameters(method.getDescriptor()))) {
                lines.add(ApiListing.line(
                        method.getAccessFlags(),
                        method.getName(),
                        method.getDescriptor(),
                        (SignatureAttribute) method.getAttribute(SignatureAttribute.tag),
                        method.getExceptionsAttribute()));
            }
        }
        lines.forEach(line -> listing.append("  " + line + "\n"));
    }

    /** Fields by name, and methods as {@code name/parameters}. */
    private Set<String> internalMembers(TreePath path, ClassTree source) {
        Set<String> internal = new HashSet<>();
        for (Tree member : source.getMembers()) {
            boolean marked = isInternal(new TreePath(path, member));
            if (marked && member instanceof MethodTree method) {
                internal.add(method.getName() + "/" + method.getParameters().size());
            } else if (marked && member instanceof VariableTree field) {
                internal.add(field.getName().toString());
            }
        }
        return internal;
    }

    private boolean isInternal(TreePath path) {
        String comment = trees.getDocComment(path);
        return comment != null && comment.strip().startsWith("Internal");
    }

    private static boolean isVisible(int flags) {
        return (flags & (AccessFlag.PUBLIC | AccessFlag.PROTECTED)) != 0 && (flags & AccessFlag.SYNTHETIC) == 0;
    }
}
