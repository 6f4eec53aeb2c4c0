package demo;

import com.fasterxml.jackson.annotation.*;
import com.fasterxml.jackson.databind.*;
import java.util.*;

/** Reads a World from standard input, checks it, renames the first book's author, and writes it back. */
public class Exchange {
    @JsonTypeInfo(use = JsonTypeInfo.Id.CLASS, property = "@type")
    interface UnderType {}

    @JsonTypeInfo(use = JsonTypeInfo.Id.CLASS)
    interface UnderClass {}

    static void check(boolean condition, String what) {
        if (!condition) throw new AssertionError(what);
    }

    public static void main(String[] arguments) throws Exception {
        ObjectMapper mapper = new ObjectMapper().addMixIn(Entity.class, arguments[0].equals("@type") ? UnderType.class : UnderClass.class);
        byte[] input = System.in.readAllBytes();
        // A breadth-first document is a list whose first entry is the root.
        World world = input[0] == '['
            ? (World) mapper.readerForListOf(Entity.class).<List<Entity>>readValue(input).get(0)
            : mapper.readValue(input, World.class);
        check(world.books.get(1) instanceof Comedy, "kind");
        check(world.books.get(0).author == world.books.get(2).author, "shared author");
        check(world.index.byName.get("vance") == world.books.get(0).author, "author in a map");
        check(world.ann.spouse.spouse == world.ann, "cycle");
        check(world.tree.children.get(0).children.get(0).parent.parent == world.tree, "parents");
        check(Arrays.equals(world.values.bytes, new byte[] {0, 1, 127, -128, -1}), "bytes");
        check(world.values.date.getTime() == 1459600496789L && world.values.color == Color.GREEN, "values");
        world.books.get(0).author.firstName = "John";
        mapper.writeValue(System.out, world);
    }
}

@JsonIdentityInfo(generator = ObjectIdGenerators.IntSequenceGenerator.class)
abstract class Entity {}

class Author extends Entity { public String firstName, lastName; }
abstract class Book extends Entity { public String title, isbn; public Author author; }
class Travelogue extends Book {}
class Comedy extends Book {}
class Philosophy extends Book {}
class Person extends Entity { public String name; public Person spouse; }
class Node extends Entity { public String name; public Node parent; public List<Node> children; }
class Shelf extends Entity { public List<String> front, back; }
class Index extends Entity { public Map<String, Author> byName; public Map<Integer, Author> byNumber; public Set<String> tags; }
enum Color { RED, GREEN, BLUE }
class Values extends Entity { public long whole; public double tenth; public Color color; public byte[] bytes; public Date date; public String text, nothing; }
class World extends Entity { public List<Book> books; public Person ann; public Node tree; public Shelf shelf; public Index index; public Values values; }
