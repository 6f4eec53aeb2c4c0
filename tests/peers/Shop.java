package com.example.shop;

import com.fasterxml.jackson.annotation.*;
import com.fasterxml.jackson.databind.*;
import java.math.BigDecimal;
import java.util.*;
import java.util.concurrent.*;

/** Entities as a Spring service has them. Reads a Shop from standard input, checks it, changes it, and writes it back. */
public class Shop {
    public List<Customer> customers;
    public SortedMap<String, Product> catalog;
    public ConcurrentHashMap<Long, Order> openOrders;
    public EnumMap<Status, Integer> counts;
    public EnumSet<Status> cancellable;
    public TreeSet<String> regions;
    public ConcurrentLinkedQueue<Product> toRestock;

    static void check(boolean condition, String what) {
        if (!condition) throw new AssertionError(what);
    }

    public static void main(String[] arguments) throws Exception {
        ObjectMapper mapper = new ObjectMapper();
        Shop shop = mapper.readValue(System.in, Shop.class);
        Customer ann = shop.customers.get(0), bob = shop.customers.get(1);
        Order first = ann.orders.get(0), second = bob.orders.get(0);
        Product tea = shop.catalog.get("TEA-1"), pot = shop.catalog.get("POT-2");
        check(ann.id == 1 && first.id == 1 && bob.referrer == ann, "keys within their types");
        check(first.customer == ann && second.customer == bob && first.lines.get(1).order == first, "back references");
        check(first.lines.get(0).product == tea && second.lines.get(0).product == tea, "shared product");
        check(shop.catalog.firstKey().equals("POT-2") && shop.regions.first().equals("east"), "sorted collections");
        check(shop.openOrders.get(2L) == second && shop.toRestock.peek() == pot, "concurrent collections");
        check(shop.counts.equals(Map.of(Status.OPEN, 1, Status.SHIPPED, 1)), "enum map");
        check(shop.cancellable.equals(EnumSet.of(Status.OPEN, Status.PAID)), "enum set");
        check(((Card) first.payment).lastDigits.equals("0042") && ((Invoice) second.payment).days == 30, "payments");
        check(tea.price.equals(new BigDecimal("4.35")), "price");

        tea.price = tea.price.add(new BigDecimal("0.10"));
        Line added = new Line();
        added.order = second;
        added.product = pot;
        added.quantity = 5;
        second.lines.add(added);
        mapper.writeValue(System.out, shop);
    }
}

enum Status { OPEN, PAID, SHIPPED }

@JsonIdentityInfo(generator = ObjectIdGenerators.PropertyGenerator.class, property = "sku")
class Product {
    public String sku;
    public BigDecimal price;
}

@JsonIdentityInfo(generator = ObjectIdGenerators.PropertyGenerator.class, property = "id", scope = Customer.class)
class Customer {
    public Long id;
    public String name;
    public Customer referrer;
    @JsonManagedReference public List<Order> orders;
}

@JsonIdentityInfo(generator = ObjectIdGenerators.PropertyGenerator.class, property = "id", scope = Order.class)
class Order {
    public Long id;
    @JsonBackReference public Customer customer;
    public Status status;
    public Payment payment;
    @JsonManagedReference public List<Line> lines;
}

class Line {
    @JsonBackReference public Order order;
    public Product product;
    public int quantity;
}

@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "type")
@JsonSubTypes({@JsonSubTypes.Type(value = Card.class, name = "card"), @JsonSubTypes.Type(value = Invoice.class, name = "invoice")})
abstract class Payment {}

class Card extends Payment { public String lastDigits; }
class Invoice extends Payment { public int days; }
