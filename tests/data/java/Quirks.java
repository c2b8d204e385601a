/** What the tests of the JVM's end, and of its conversions, call. */
public class Quirks {
    public static void hook(String text) {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.print(text)));
    }

    public static void exitElsewhere(int code) throws InterruptedException {
        Thread thread = new Thread(() -> System.exit(code));
        thread.start();
        thread.join();
    }

    public static void exitAndGoOn(int code) {
        try {
            System.exit(code);
        } catch (Throwable stop) {
            return;
        }
    }

    public static void put(int octet) {
        System.out.write(octet);
    }

    public static long single(float value) {
        return (long) value;
    }
}
