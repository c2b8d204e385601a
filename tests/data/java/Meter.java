/** What the tests of the JavaLibrary call. */
public class Meter {
    public static int made;
    public static final String UNIT = "km";
    public String label;
    public short scale = 1;
    public Meter next;
    private long reading;

    public Meter() {
        made++;
    }

    public Meter(String label) {
        this();
        if (label != null && label.isEmpty()) {
            throw new IllegalStateException("no label");
        }
        this.label = label;
    }

    public void add(long distance) {
        reading += distance;
    }

    public long reading() {
        return reading;
    }

    public Meter self() {
        return this;
    }

    public static String pick(int value) {
        return "int";
    }

    public static String pick(long value) {
        return "long";
    }

    public static String pick(double value) {
        return "double";
    }

    public static String pick(char value) {
        return "char";
    }

    public static String pick(String value) {
        return "String";
    }

    public static String pick(Object value) {
        return "Object";
    }

    public static String widen(double value) {
        return "double";
    }

    public static String widen(Integer value) {
        return "Integer";
    }

    public static String either(int first, Object second) {
        return "first";
    }

    public static String either(Object first, int second) {
        return "second";
    }

    public static String narrow(byte small, short medium, float real, char letter) {
        return small + " " + medium + " " + real + " " + letter;
    }

    public static int count(Object... all) {
        return all.length;
    }

    public static int descend(int depth) {
        return descend(depth + 1) + 1;
    }

    public static void wrap() {
        throw new RuntimeException(null, new java.io.EOFException("torn"));
    }

    public static class Broken {
        public static int size = Integer.parseInt("none");

        public static void touch() {}
    }

    public static String torn() {
        return "a\ud800b\0c";
    }

    @Override
    public String toString() {
        return reading + " " + UNIT;
    }
}
